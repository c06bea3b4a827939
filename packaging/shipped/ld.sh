#!/bin/sh
# The linker that PoCL runs on each kernel. The empty archives beside it come before the system's libraries.
here=${0%/*}
LD_LIBRARY_PATH=$here/../../lib exec "$here/ld.bfd" "-L$here" "$@"
