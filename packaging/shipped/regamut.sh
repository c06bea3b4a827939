#!/bin/sh
# The regamut command, run by this download's own Python. A link to this script works too.
script=$0
[ -L "$script" ] && script=$(readlink -f "$script")
case $script in */*) here=${script%/*} ;; *) here=. ;; esac
exec "$here/Regamut.ofx.bundle/Contents/Resources/python/bin/python3" -I -B -X utf8 -m regamut "$@"
