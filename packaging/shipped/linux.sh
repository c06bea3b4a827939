#!/bin/sh
# Regamut @VERSION@: @ACTION@. Name a plug-in folder after this script, to use that one.
case $0 in */*) here=${0%/*} ;; *) here=. ;; esac
resources=$here/Regamut.ofx.bundle/Contents/Resources
python=$resources/python/bin/python3

# A file manager starts us with nowhere to speak.
if [ $# = 0 ] && [ ! -t 0 ] && [ ! -t 1 ] && [ -n "$DISPLAY$WAYLAND_DISPLAY" ] && [ "${TERM:-dumb}" = dumb ]; then
  for terminal in "gnome-terminal --" "konsole -e" "xfce4-terminal -x" "mate-terminal -x" "xterm -e"; do
    command -v "${terminal% *}" >/dev/null && exec "${terminal% *}" "${terminal#* }" /bin/sh "$0"
  done
fi

unset LD_LIBRARY_PATH
status=1
if [ ! -f "$python" ]; then
  echo "Unpack the whole download first, and keep this script beside Regamut.ofx.bundle."
elif [ ! -x "$python" ]; then
  echo "Programs cannot run from this disk. Unpack the download in your home folder."
elif ! "$python" -I -B -S -c ""; then
  echo "This download needs @NEEDS@."
else
  "$python" -I -B -X utf8 "$resources/installer.py" @ACTION@ "$@"
  status=$?
fi
if [ $# = 0 ] && [ -t 0 ]; then
  printf "Press Enter to finish. "
  read -r _
fi
exit $status
