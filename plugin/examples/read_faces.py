#!/usr/bin/python3
"""read_faces.py FILE prints the id and the box of every face in each frame."""
import itertools
import sys
from collections.abc import Iterator

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import Gst, GstVideo  # noqa: E402


def boxes_of(frame: Gst.Buffer) -> Iterator[GstVideo.VideoRegionOfInterestMeta]:
    """Python reaches such a meta only by its id. No two of ours share one, and all are small."""
    count = frame.get_n_meta(GstVideo.video_region_of_interest_meta_api_get_type())
    found = (GstVideo.buffer_get_video_region_of_interest_meta_id(frame, id_)
             for id_ in itertools.count())
    return itertools.islice(filter(None, found), count)


def main(name: str) -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "filesrc name=in ! decodebin ! videoconvert ! gaussianpsffaces ! "
        "appsink name=out sync=false"
    )
    pipeline.get_by_name("in").set_property("location", name)
    pipeline.set_state(Gst.State.PLAYING)
    out = pipeline.get_by_name("out")
    while True:
        if sample := out.emit("try-pull-sample", Gst.SECOND // 10):
            print([(box.id, box.x, box.y, box.w, box.h) for box in boxes_of(sample.get_buffer())])
        elif message := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
            sys.exit(message.parse_error()[0].message)
        elif out.get_property("eos"):
            break
    pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main(sys.argv[1])
