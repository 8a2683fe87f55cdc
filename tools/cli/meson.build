command_program = []
if not gst_video_dep.found()
  subdir_done()
endif
command_deps = (have_faces ? [faces_dep] : []) + [gaussianpsf_dep]
foreach name : [
  'exempi-2.0',
  'gstreamer-app-1.0',
  'libavcodec',
  'libavfilter',
  'libavformat',
  'libavutil',
  'libcurl',
  'libexif',
  'libheif',
  'libjpeg',
  'libpng',
  'libtiff-4',
  'libwebp',
  'libwebpdemux',
]
  command_deps += dependency(name, required: command, include_type: 'system')
  if not command_deps[-1].found()
    subdir_done()
  endif
endforeach

command_lib = static_library(
  'command',
  'av/av.cc',
  'av/complaints.cc',
  'av/filter.cc',
  'av/pixels.cc',
  'base/atoms.cc',
  'base/input.cc',
  'base/litter.cc',
  'base/report.cc',
  'base/vetting.cc',
  'effect/boxes.cc',
  'effect/detector.cc',
  'effect/effect.cc',
  'effect/faces.cc',
  'effect/graph.cc',
  'effect/mask.cc',
  'movies/broadcast.cc',
  'movies/carried.cc',
  'movies/copier.cc',
  'movies/decoder.cc',
  'movies/demuxer.cc',
  'movies/encoder.cc',
  'movies/encoding.cc',
  'movies/fitter.cc',
  'movies/joins.cc',
  'movies/marks.cc',
  'movies/matroska.cc',
  'movies/movie.cc',
  'movies/muxer.cc',
  'movies/proof.cc',
  'movies/quicktime.cc',
  'movies/reader.cc',
  'movies/sound.cc',
  'movies/subtitles.cc',
  'movies/survey.cc',
  'movies/tags.cc',
  'movies/text_track.cc',
  'movies/transport.cc',
  'movies/video.cc',
  'movies/webp_decoder.cc',
  'request/box.cc',
  'request/names.cc',
  'request/options.cc',
  'request/output.cc',
  'request/properties.cc',
  'stills/bitmaps.cc',
  'stills/exif.cc',
  'stills/heif.cc',
  'stills/jpeg.cc',
  'stills/picture.cc',
  'stills/png.cc',
  'stills/read.cc',
  'stills/still.cc',
  'stills/tiff.cc',
  'stills/tiles.cc',
  'stills/webp.cc',
  'stills/xmp.cc',
  cpp_args: [
    '-DVERSION="@0@"'.format(meson.project_version()),
    '-DHAVE_FACES=@0@'.format(have_faces),
    # GCC 12 sees overlaps in sums of strings that have none.
    cpp.get_supported_arguments('-Wno-restrict'),
  ],
  dependencies: command_deps,
  include_directories: root_include,
)
command_dep = declare_dependency(
  link_with: command_lib,
  dependencies: command_deps,
  include_directories: root_include,
)
command_program += executable('gaussianpsf', 'main.cc', dependencies: command_dep, install: true)
install_man('gaussianpsf.1')
