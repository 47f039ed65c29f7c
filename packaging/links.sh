#!/usr/bin/env bash
# Usage: links.sh FOLDER
# Prints "PAGE LINK" for each link in the folder's Markdown pages whose file or heading is missing.
set -euo pipefail
cd "$1"

# Code is left out: it has comments that look like headings, and calls that look like links.
prose() { sed '/^ *```/,/^ *```/d' "$1"; }
links() { prose "$1" | sed 's/`[^`]*`//g' | grep -o ']([^):]*)' | sed 's/^](//; s/)$//' | sort -u; }
anchors() { prose "$1" | sed -n 's/^##* //p' | tr '[:upper:] ' '[:lower:]-' | tr -cd '[:alnum:]_\n-'; }

find . -name '*.md' | sort | while read -r page; do
	while read -r link; do
		file=${link%%#*}
		if [ -n "$file" ]; then file=${page%/*}/$file; else file=$page; fi
		if [ ! -e "$file" ] || { [[ $link = *#* ]] && ! grep -qxFe "${link#*#}" <(anchors "$file"); }; then
			echo "${page#./} $link"
		fi
	done < <(links "$page")
done
