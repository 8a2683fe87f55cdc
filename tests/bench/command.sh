#!/bin/bash
# command.sh PICTURE times the command beside FFmpeg with gblur, on 1080p H.264 made from the
# picture. It also gives their files' sizes, and the command's peak memory for two lengths.
set -euo pipefail
picture=$(realpath "$1")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

ffmpeg=(ffmpeg -nostdin -v error -y)
"${ffmpeg[@]}" -loop 1 -t 6 -i "$picture" -f lavfi -i sine=d=6 -preset veryfast -crf 20 \
  -vf 'scale=2400:-1,crop=1920:1080:3*n:2*n,noise=alls=4:allf=t,format=yuv420p' short.mp4
"${ffmpeg[@]}" -stream_loop 9 -i short.mp4 -c copy long.mp4

# measure FORMAT COMMAND...
measure() { /usr/bin/time -o /dev/stdout -f "$1" "${@:2}"; }

for _ in 1 2 3 4 5; do
  measure %e gaussianpsf short.mp4 ours.mp4 sigma=6 >>ours
  measure %e "${ffmpeg[@]}" -i short.mp4 -vf gblur=6 -crf 16 -preset faster -c:a copy theirs.mp4 >>theirs
done
echo "150 frames, the best of 5: gaussianpsf $(sort -n ours | sed q) s, FFmpeg $(sort -n theirs | sed q) s"
"${ffmpeg[@]}" -i short.mp4 -crf 16 -preset faster -c:a copy theirs-sharp.mp4
gaussianpsf short.mp4 ours-sharp.mp4 sigma=0
for end in .mp4 -sharp.mp4; do
  echo "Bytes of ours$end: $(stat -c %s ours$end), and of FFmpeg's: $(stat -c %s theirs$end)"
done
echo "Peak memory: $(measure %M gaussianpsf short.mp4 ours.mp4 sigma=6) kB for 150 frames," \
  "$(measure %M gaussianpsf long.mp4 ours.mp4 sigma=6) kB for 1500"
