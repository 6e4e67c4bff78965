#!/bin/sh
# Puts Loomplan in this user's applications menu. Run it again after moving the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/loomplan.desktop

# A desktop entry escapes a command twice: as a quoted word, and then as a string.
program=$(printf '%s\n' "$here/loomplan" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')

mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cat "$here/loomplan.svg" >"$data/icons/hicolor/scalable/apps/loomplan.svg"
grep -v '^Exec=' "$here/loomplan.desktop" >"$entry"
printf 'Exec="%s" %%f\n' "$program" >>"$entry"
echo "Loomplan is in the applications menu. To take it out, delete $entry"
