#!/bin/sh
# Fills fuzz/corpus/ from the repository's samples and grammars.
set -eu
cd "$(dirname "$0")"
mkdir -p corpus/grammar corpus/json corpus/geojson corpus/lua corpus/bytes corpus/stream corpus/recover

cp ../examples/geojson/sample.geojson corpus/geojson/
cp ../examples/lua/sample.lua corpus/lua/
printf 'kind=a on größe=(f(1. 0..9) /* c */ "caf\351 $(x)")\n\nx=null größe=1 kind=b' > corpus/bytes/sample
printf '%s' 'zz{size 1.5 of (é, 1..2) "type" b} /* c */ [[raw]] in '\''a ${x/2}'\'' {"type" a size 7}' > corpus/stream/sample
{ printf 0; cat ../examples/json/sample.json; } > corpus/recover/json
{ printf 1; cat ../examples/geojson/sample.geojson; } > corpus/recover/geojson
printf '%s\n' '2on 1 <1 y a+2, 3> größe=(1. /* c */ "a$(x)") kind=a' 'x={kind=b; größe=7 kind=b} kind=b' > corpus/recover/settings
for sample in ../examples/*/sample.*json; do
    cp "$sample" "corpus/json/$(basename "$(dirname "$sample")")"
done

# The body of each `perm_grammar!` and `corpus!`. It ends where the indentation comes back.
find ../examples ../tests -name '*.rs' -exec awk '
    file && index($0, indent "}") == 1 { close(file); file = "" }
    file { print > file }
    /(perm_grammar! \{|^corpus! .*\{)$/ {
        indent = $0; sub(/[^ ].*/, "", indent)
        name = FILENAME "-" FNR; gsub(/[.\/]+/, "_", name)
        file = "corpus/grammar/seed" name
        if (/^corpus/) print "grammar g;" > file
    }
' {} +
