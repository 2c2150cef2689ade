# One run gives every view, so that all show the same frame. The camera turns at the end, to uncover holes.
cat >turn.ron <<'KEYS'
(version: 1, keys: [
    (time: 0.0, position: (1.75, 1.25, 2.75), look_at: (-0.2, 1.1, -2.5), yfov: 0.73, near: 0.01),
    (time: 0.73, position: (1.75, 1.25, 2.75), look_at: (-0.2, 1.1, -2.5), yfov: 0.73),
    (time: 0.79, position: (1.6, 1.25, 2.75), look_at: (-0.65, 1.1, -2.5), yfov: 0.73),
])
KEYS
views=(probe-spawns probe-guiding light-grid probe-atlas occlusion relaxed-pixels)
dumps=()
for view in "${views[@]}"; do dumps+=(--dump "$view=$view.png"); done
"$LIGHTLAB" render gi@paper --size 400x224 --camera-path turn.ron --frames 48 --out paper.png "${dumps[@]}"
# The paper's cache has cells for each direction, of which a view shows only one.
"$LIGHTLAB" render gi --size 400x224 --frames 32 --output hash-radiance --out hash-radiance.png --dump hash-cells=hash-cells.png
for view in "${views[@]}" hash-cells hash-radiance; do
    convert "$view.png" -alpha off -dither None -colors 255 -strip "PNG8:$IMAGES/gi-$view.png"
done
convert paper.png -strip -quality 92 "$IMAGES/gi-paper.jpg"

for graph in gi@paper gi path-tracer; do
    frames=$([[ $graph == path-tracer ]] && echo 512 || echo 96)
    "$LIGHTLAB" render "$graph" --scene cornell --size 192x192 --frames "$frames" --out "$graph.png"
done
convert gi@paper.png gi.png path-tracer.png +append -strip -quality 92 "$IMAGES/gi-compared.jpg"
