# shellcheck shell=bash
# Inputs and checks for the scripts of these tests.

photograph=$SOURCE/docs/images/astronaut.png

# make_clip FILE writes a third of a second of H.264 and AAC.
make_clip() {
  command gst-launch-1.0 -q mp4mux name=mux ! filesink location="$1" \
    filesrc location="$photograph" ! pngdec ! imagefreeze num-buffers=10 ! videoconvert ! \
    video/x-raw,format=I420,framerate=30/1 ! x264enc ! mux. \
    audiotestsrc num-buffers=15 ! avenc_aac ! mux.
}

# first_frame VIDEO PNG
first_frame() {
  command gst-launch-1.0 -q filesrc location="$1" ! decodebin ! videoconvert ! pngenc snapshot=true ! \
    filesink location="$2"
}

# is_blur_of IN OUT SIGMA holds OUT against ImageMagick's blur of IN, both on grey. It allows for
# lossy coding and another border rule: a mean error of 1.5% of full scale.
is_blur_of() {
  local error
  error=$(convert -background gray \( "$1" -auto-orient -blur "0x$3" -alpha remove \) \
    \( "$2" -alpha remove \) -metric MAE -compare -format '%[distortion]' info:)
  [[ $(convert "$1" -auto-orient -format %wx%h info:) == $(identify -format %wx%h "$2") ]] &&
    awk "BEGIN { exit !($error < 0.015) }"
}

# blurs_through_gstreamer PLUGIN_FOLDER does the main job with that plugin, and with no other.
blurs_through_gstreamer() {
  local -x GST_PLUGIN_PATH=$1 GST_REGISTRY=$PWD/registry
  [[ $(gst-inspect-1.0 gaussianpsf) == *"$1"* ]] &&
    gst-launch-1.0 -q filesrc location="$photograph" ! pngdec ! gaussianpsf sigma=5 ! pngenc ! \
      filesink location=blurred.png &&
    is_blur_of "$photograph" blurred.png 5
}
