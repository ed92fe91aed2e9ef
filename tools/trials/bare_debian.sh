#!/usr/bin/env bash
# Try the executable's archive in a minimal Debian that has no Python, fonts, X libraries or network.
# Needs root, debootstrap, xvfb and xdotool. Usage: tools/trials/bare_debian.sh ARCHIVE [FOLDER_FOR_PICTURES]
set -euo pipefail
archive=$(realpath "${1:?name the archive that \`python run.py bundle\` made}")
pictures=$(realpath -m "${2:-build/trials}")
cd "$(dirname "$0")/../.."
python=${PYTHON:-.venv/bin/python}

scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
root=$scratch/root
debootstrap --variant=minbase bookworm "$root" >"$scratch/debootstrap.log" || { tail "$scratch/debootstrap.log"; exit 1; }
if compgen -G "$root/usr/bin/python*"; then
    echo "FAILED: this Debian has a Python, so it would prove nothing" >&2
    exit 1
fi
tar -xf "$archive" -C "$root/opt"
export TMPDIR=$scratch/files
mkdir -p "$TMPDIR" "$root$TMPDIR" "$root/tmp/.X11-unix" "$pictures"

# Stands for the program. Its mounts and its empty network exist only while it runs.
# It shares nothing with this system but the trial's files and the X server's socket and key, and runs as nobody.
cat >"$scratch/persurv" <<EOF
#!/usr/bin/env -S unshare --mount --net bash
set -e
mount -t proc proc "$root/proc"
mount -t tmpfs tmpfs "$root/dev/shm"
mount --bind "$TMPDIR" "$root$TMPDIR"
mount --bind /tmp/.X11-unix "$root/tmp/.X11-unix"
cp "\$XAUTHORITY" .Xauthority
chmod -R a+rwX "\$PWD"
exec chroot --userspec=nobody:nogroup "$root" env -i --chdir="\$PWD" HOME="\$PWD" PATH=/usr/bin \\
    DISPLAY="\$DISPLAY" PERSURV_HOME="\$PERSURV_HOME" QT_LOGGING_RULES="\$QT_LOGGING_RULES" TZ="\$TZ" \\
    /opt/persurv/persurv "\$@"
EOF
chmod +x "$scratch/persurv"

tools/trials/on_screen.sh "$python" -m tools.trials.smoke "$scratch/persurv" --picture "$pictures/bare-smoke.png"
tools/trials/on_screen.sh "$python" -m tools.trials.real_window "$scratch/persurv" --picture "$pictures/bare-window.png"
