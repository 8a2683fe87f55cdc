#!/usr/bin/python3
"""Sets regions, marks a box on each frame, and supplies a mask, all from code."""
import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import Gst, GstVideo  # noqa: E402

SIDE = 64
# Black and white stripes, so that every pixel that is blurred changes.
STRIPES = bytes([0, 255]) * (SIDE * SIDE // 2)
GREY = "appsrc format=time caps=video/x-raw,format=GRAY8,framerate=1/1"


def buffer_of(pixels: bytes, second: int) -> Gst.Buffer:
    buffer = Gst.Buffer.new_wrapped(pixels)
    buffer.pts = second * Gst.SECOND
    buffer.duration = Gst.SECOND
    return buffer


def main() -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        f"{GREY},width={SIDE},height={SIDE} name=video ! gaussianpsfcombiner name=c ! "
        "gaussianpsf name=blur sigma=4 roi-type=plate use-mask=true ! appsink name=out sync=false "
        f"{GREY},width=4,height=4 name=mask ! c.mask_0"
    )
    video, mask, blur, out = map(pipeline.get_by_name, ("video", "mask", "blur", "out"))
    pipeline.set_state(Gst.State.PLAYING)

    def show(what: str, second: int, frame: Gst.Buffer, coverage: bytes = bytes(16)) -> None:
        mask.emit("push-buffer", buffer_of(coverage, second))
        video.emit("push-buffer", frame)
        result = out.emit("pull-sample").get_buffer().extract_dup(0, len(STRIPES))
        print(f"{what}: {sum(a != b for a, b in zip(result, STRIPES))} pixels changed")

    # set_property("regions", "<<...>>") cannot take this text.
    Gst.util_set_object_arg(blur, "regions", "<<0,0,10,10>,<20,20,10,10>>")
    show("regions", 0, buffer_of(STRIPES, 0))
    Gst.util_set_object_arg(blur, "regions", "<>")

    marked = buffer_of(STRIPES, 1)
    GstVideo.buffer_add_video_region_of_interest_meta(marked, "plate", 8, 8, 30, 10)
    show("a box on the frame", 1, marked)

    show("a white mask", 2, buffer_of(STRIPES, 2), bytes([255]) * 16)
    pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main()
