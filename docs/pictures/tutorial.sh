"$LIGHTLAB" render examples/occlusion/graph --size 480x270 --time 0 --set rays=64 --output openness --out openness.png
convert openness.png -colorspace Gray -strip "$IMAGES/tutorial-openness.png"
