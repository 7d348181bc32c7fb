#!/bin/sh
# Prints C source that holds the page in folder $1, with its style sheets and scripts inlined.
set -eu
cd "$1"

inlined_page() {
  while IFS= read -r line; do
    case $line in
      '<link rel="stylesheet" href="'*) tag=style ;;
      '<script src="'*) tag=script ;;
      *) printf '%s\n' "$line"; continue ;;
    esac
    file=${line%\"*}
    echo "<$tag>"
    cat "${file##*\"}" || exit
    echo "</$tag>"
  done < page.html
}

page=$(inlined_page)
echo '#include "output/report/page.h"'
echo 'const unsigned char REPORT_PAGE[] = {'
printf '%s\n' "$page" | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'
echo '0};'
