#!/bin/sh
# Adds the PerSurv in this folder to your applications menu. Run it again if you move the folder.
set -eu
folder=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/persurv.desktop
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$folder/persurv.svg" "$data/icons/hicolor/scalable/apps/"
# A desktop entry is unescaped twice: as a string, then as a command line.
program=$(printf '%s' "$folder/persurv" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$folder/persurv.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} >"$entry"
echo "PerSurv is in your menu. To take it out, delete $entry"
