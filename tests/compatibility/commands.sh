# shellcheck shell=bash
# Every command of release 1.0.0, with every flag and exit status. check.sh runs these in a copy of stored/.
# Each line is: run NAME EXIT_STATUS ARGUMENT...

orderings=file,random,fan,universal,tuned,meshopt,meshopt-fifo,meshopt-strips,snake,hilbert,recursive-cut,mla
orderings+=,separator,sgi,stripe,single-strip,single-strip-cache,single-strip-cull,single-strip-hybrid
caches=fifo:16,lru:8,nvidia,amd,intel,llvmpipe,batch:direct:8:t9:i30:v11:restart
loading=(--weld --allow-outside-files)
search=(--effort fast --seed 3 --threads 2)
ordering=("${search[@]}" --reorder-vertices --target lru:8 --cut-graph vertex --stripe-priority adjacency
  --stripe-faces partial --stripe-ties look-ahead --stripe-patches full --stripe-cutoff 3 --split-cost 1
  --cache-weights tree --normal-tolerance 20 --hybrid-mix 0.5)
frames=(--frames 2 --vertex-load 1)
workload=("${frames[@]}" --instances 2 --size 64x48 --cull --smallest-segment 4 --vertex-stride 48 --index16
  --vertex-shader shader.vert)

run version 0 --version
run help 0 --help
for command in view list analyze bench optimize probe lod stack papers; do run help 0 "$command" -h; done

run list 0 list --json -q
run list-csv 0 list --csv --quiet

run analyze 0 analyze model.obj sample:grid:4x4 sample:disc:50 sample:sphere:80 sample:torus:5x4 --json
run analyze-csv 0 analyze model.obj --csv
run analyze-flags 0 analyze model.obj --json -q --ordering "$orderings" --cache "$caches" --study reuse,buffer,strips \
  --vertex-stride 16 --primitive strip --fail-above 3 "${loading[@]}" "${ordering[@]}"
run analyze-overdraw 0 analyze model.obj --json --ordering all --primitive list --overdraw 1.05 --effort default
run analyze-strips-csv 0 analyze model.obj --csv --ordering stripe --cache fifo:16
run analyze-buffer-study-csv 0 analyze model.obj --csv --study buffer
run analyze-strip-study-csv 0 analyze model.obj --csv --study strips
run analyze-gpu 0 analyze model.obj --ordering tuned --cache gpu --target gpu --device 0 --effort max
for value in arbitrary alternate random sequential; do
  run analyze-values 0 analyze model.obj --ordering stripe,recursive-cut,single-strip-cache --stripe-ties "$value" \
    --stripe-priority swaps --stripe-faces whole --stripe-patches rows --cut-graph dual --cache-weights fans
done
run analyze-values 0 analyze model.obj --ordering stripe --stripe-patches none

run bench 0 bench model.obj --json "${frames[@]}"
run bench-csv 0 bench model.obj --csv "${frames[@]}"
run bench-flags 0 bench model.obj --json -q --ordering tuned,stripe --cache fifo:16 --html report.html --device 0 \
  --primitive both "${loading[@]}" "${ordering[@]}" "${workload[@]}"
run bench-overdraw 0 bench model.obj --ordering fan --overdraw 1.05 "${frames[@]}"

run optimize 0 optimize model.obj -o better.obj --json
run optimize-csv 0 optimize model.obj -o better-too.obj --csv
run optimize-flags 0 optimize model.obj --output better.ply --json -q --ordering tuned --cache fifo:16,amd \
  --reorder-blended --overdraw 1.05 "${loading[@]}" "${ordering[@]}"
for format in obj ply off glb wrl; do run optimize-folder 0 optimize model.obj -o out/ --format "$format"; done

run probe 0 probe --json -q --device 0
run probe-csv 0 probe --csv

run lod 0 lod model.obj --json -q --ordering tuned --cache lru:8 --save-records new.records "${loading[@]}" "${ordering[@]}"
run lod-csv 0 lod model.obj --csv --records model.records

run stack 0 stack model.obj --json -q --stack-size 6 --program new.stack "${loading[@]}" "${search[@]}"
run stack-csv 0 stack model.obj --csv
run stack-run 0 stack model.obj --json --run model.stack

mkdir empty
run papers 0 papers empty --json -q --device 0 "${frames[@]}" "${search[@]}"
run papers-csv 0 papers empty --csv "${frames[@]}" "${search[@]}"
run papers-markdown 0 papers empty --markdown "${frames[@]}" "${search[@]}"

on_display run view 0 view model.obj --screenshot view.png -q --ordering tuned --cache amd --primitive list \
  --overdraw 1.05 "${loading[@]}" "${ordering[@]}" "${workload[@]}"
on_display run view-by-default 0 model.obj --screenshot default.png

for file in report.html better.{obj,ply} out/model.{obj,ply,off,glb,wrl} new.{records,stack} {view,default}.png; do
  [[ -s $file ]] || fail "no command wrote $file"
done

run bad-input 1 analyze absent.obj
run wrong-usage 2 analyze model.obj --unheard-of
__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent run no-opengl 3 bench model.obj
run above-the-limit 4 analyze model.obj --fail-above 0.1
