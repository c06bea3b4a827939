#!/bin/sh
# Regamut @VERSION@: @ACTION@. Name a plug-in folder after this script, to use that one.
here=$(dirname "$0")
resources=$here/Regamut.ofx.bundle/Contents/Resources
python=$resources/python/bin/python3

if [ ! -f "$python" ]; then
  echo "Unpack the whole download first, and keep this script beside Regamut.ofx.bundle."
  exit 1
fi
# Asked of the hardware: Apple silicon would run the Intel download, but Resolve would not load it.
processor=x86_64
[ "$(/usr/sbin/sysctl -n hw.optional.arm64 2>/dev/null)" = 1 ] && processor=arm64
macos=$(sw_vers -productVersion) oldest=@OLDEST_MACOS@
if [ $processor != "@PROCESSOR@" ] || [ "${macos%%.*}" -lt "$oldest" ]; then
  echo "This download needs @NEEDS@. About This Mac, in the Apple menu, says what you have."
  exit 1
fi
# You have let this script run. macOS would otherwise ask again for each of the download's libraries.
/usr/bin/xattr -d -r com.apple.quarantine "$here/Regamut.ofx.bundle" "$here/regamut" \
  "$here/Install.command" "$here/Uninstall.command" "$here/Self-test.command" 2>/dev/null
exec "$python" -I -B -X utf8 "$resources/installer.py" @ACTION@ "$@"
