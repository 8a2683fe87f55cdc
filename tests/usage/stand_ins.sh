# shellcheck shell=bash
# Lets the manual's commands run with no camera and no screen, and makes them end.
# The usual bars would be hundreds of faces to the tiny network.

export GST_GL_PLATFORM=egl GST_GL_WINDOW=egl-device

gst-launch-1.0() {
  local word words=()
  for word in "$@"; do
    case $word in
      v4l2src) words+=(videotestsrc pattern=ball is-live=true num-buffers=60) ;;
      autovideosink) words+=(fakevideosink) ;;
      udpsrc) words+=(udpsrc num-buffers=20) ;;
      *) words+=("$word") ;;
    esac
  done
  G_DEBUG=fatal-warnings timeout 60 gst-launch-1.0 "${words[@]}"
}

# Fails if the job in the background did.
wait() { builtin wait $!; }
