#!/bin/sh
# Installs labapp for this user. It needs no internet and no administrator's rights.
for python in python{python} python3; do
    if "$python" -c "" 2>/dev/null; then
        exec "$python" "$(dirname "$0")/install.py" "$@"
    fi
done
echo "Python was not found. Install Python {python}, then run this again." >&2
exit 2
