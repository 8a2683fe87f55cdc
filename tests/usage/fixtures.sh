# shellcheck shell=bash
# Inputs and checks for the scripts of these tests.

photograph=$SOURCE/docs/images/astronaut.png
PATH=$BUILD/tools/cli:$PATH
export CCACHE_BASEDIR=$PWD # So that a clone finds the objects of this build.
# Whatever model this machine has, tests name their own.
export XDG_DATA_HOME=$PWD/no-data
export real_model=${GAUSSIANPSF_FACE_MODEL-}
unset GAUSSIANPSF_FACE_MODEL

# Options that fill what is selected with black.
export fill="normalize=false amplitude=0"

ff() { ffmpeg -nostdin -v error -y "$@"; }

# make_clip FILE [OPTION...] writes a second of H.264 and AAC, which pans across the photograph.
make_clip() {
  ff -loop 1 -t 1 -i "$photograph" -f lavfi -i sine=d=1 -vf 'crop=320:240:60+2*n:0,format=yuv420p,sidedata=delete' \
    -preset veryfast "${@:2}" "$1"
}

# make_beeps FILE [OPTION...] writes three seconds, with a flash and a beep in the middle of each.
make_beeps() {
  local now='between(mod(t,1),0.499,0.699)'
  ff -f lavfi -i "color=black:s=64x48:r=30:d=3,drawbox=c=white:t=fill:enable='$now'" \
    -f lavfi -i "aevalsrc='$now*0.5*sin(4000*t)':s=48000:d=3" -pix_fmt yuv420p "${@:2}" "$1"
}

# in_step FILE prints how many flashes it has, and fails unless each has its beep within 10 ms.
in_step() {
  ffmpeg -nostdin -copyts -i "$1" -vf blackdetect=d=0.1 -af silencedetect=n=0.1:d=0.1 -f null - 2>&1 | awk '
    match($0, /black_end:[0-9.]+/) { flashes[f++] = substr($0, RSTART + 10, RLENGTH - 10) }
    match($0, /silence_end: [0-9.]+/) { beeps[b++] = substr($0, RSTART + 13, RLENGTH - 13) }
    END {
      # The last of each is the end of the file.
      for (i = 0; i < f - 1; ++i) if ((flashes[i] - beeps[i]) ^ 2 > 0.010 ^ 2) { print flashes[i], beeps[i]; exit 1 }
      print f - 1
    }'
}

frames() { ffprobe -v error -select_streams v -count_frames -show_entries stream=nb_read_frames -of csv=p=0 "$1" | grep -om1 '[0-9]*'; }

edit_mp4() { python3 "$SOURCE/tests/usage/edit_mp4.py" "$@"; }

# put FILE OFFSET BYTES overwrites with what printf makes of them.
put() { printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }

# offset_of FILE PATTERN prints where the last match begins.
offset_of() { LC_ALL=C grep -aboP "$2" "$1" | LC_ALL=C sed -n '$s/:.*//p'; }

# levels FILE FILTER prints the grey of what the filter leaves, averaged, for each frame.
levels() {
  ff -i "$1" -vf "$2,scale=1:1:flags=area,setpts=N/TB" -fps_mode passthrough -pix_fmt gray -f rawvideo - | od -An -v -tu1 | xargs
}

# darkness FILE FILTER prints the same as # for black, and a dot for the rest.
darkness() { levels "$@" | sed -E 's/\b([0-9]|1[0-9])\b/#/g; s/[0-9]+/./g; s/ //g'; }

# coloured FILE [FILTER] prints, for each frame, # if any pixel has a strong colour, and else a dot.
coloured() {
  ffprobe -v error -f lavfi "movie=$1,${2:-null},signalstats" -show_entries frame_tags=lavfi.signalstats.SATMAX -of csv=p=0 |
    awk -F, '/./ { printf ($1 > 40 ? "#" : ".") } END { print "" }'
}

# serve gives this folder on loopback for a while, and prints its URL.
export no_proxy=127.0.0.1
serve() {
  timeout 30 python3 -u -m http.server --bind 127.0.0.1 0 &>served &
  until grep -so 'http://127.0.0.1:[0-9]*' served; do kill -0 $! && sleep 0.1 || return; done
}

# mark_mkv FILE NAME=VALUE... sets properties of its first track.
mark_mkv() { printf -- '--set %s ' "${@:2}" | xargs mkvpropedit -q "$1" --edit track:1; }

# probe FILE ENTRIES [STREAMS] prints what FFmpeg sees, on one line.
probe() {
  ffprobe -v error -select_streams "${3:-v}" -show_entries "$2" -of default=nw=1:nk=1 "$1" | xargs
}

# mark_rotated IN DEGREES OUT copies a video, as a phone stores one that is to be shown turned.
mark_rotated() {
  # FFmpeg 5 lacks the option, and FFmpeg 7 ignores the tag.
  ff -display_rotation "$2" -i "$1" -c copy "$3" 2>/dev/null ||
    ff -i "$1" -c copy -metadata:s:v rotate="$2" "$3"
  ((($(probe "$3" stream_side_data=rotation) - $2) % 360 == 0))
}

# psnr A B [FILTER] prints the whole decibels between two videos, after the filter; 99 if they are the same.
psnr() {
  local filter="settb=1,setpts=N,${3:-null}"
  ffmpeg -nostdin -i "$1" -i "$2" -lavfi "[0:v]${filter}[a];[1:v]${filter}[b];[a][b]psnr" -an -sn -f null - 2>&1 |
    sed -nE 's/average:inf/average:99/; s/.*average:([0-9]+).*/\1/p'
}

# sound FILE [TRACK] prints a checksum for each packet.
sound() { ff -i "$1" -map "0:a:${2:-0}" -c copy -f framemd5 - | awk '!/^#/ { print $6 }'; }

# changes A B prints the box around the pixels that differ, as WxH+X+Y.
changes() {
  convert \( "$1" -auto-orient \) "$2" -compose difference -composite -separate -evaluate-sequence max \
    -threshold 0 -compose over -bordercolor black -border 1 -trim -format '%wx%h+%[fx:page.x-1]+%[fx:page.y-1]' info:
}

# block LANGUAGE prints that block of the page on embedding.
block() { sed -n "/^\`\`\`$1/,/^\`\`\`$/{//!p}" "$SOURCE/docs/embedding.md"; }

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
