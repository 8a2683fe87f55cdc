command_program = []
if not gst_video_dep.found()
  subdir_done()
endif
command_deps = [gaussianpsf_dep]
foreach name : [
  'gstreamer-app-1.0',
  'gstreamer-audio-1.0',
  'gstreamer-pbutils-1.0',
  'gdk-pixbuf-2.0',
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

command_program += executable(
  'gaussianpsf',
  'blur.cc',
  'box.cc',
  'boxes.cc',
  'detector.cc',
  'graph.cc',
  'input.cc',
  'main.cc',
  'mask.cc',
  'movies/carried.cc',
  'movies/concealment.cc',
  'movies/container.cc',
  'movies/encoder.cc',
  'movies/integrity.cc',
  'movies/movie.cc',
  'movies/reader.cc',
  'movies/source.cc',
  'movies/survey.cc',
  'movies/tags.cc',
  'options.cc',
  'output.cc',
  'packages.cc',
  'properties.cc',
  'report.cc',
  'stills/jpeg.cc',
  'stills/picture.cc',
  'stills/pixbuf.cc',
  'stills/png.cc',
  'stills/pnm.cc',
  'stills/read.cc',
  'stills/source.cc',
  'stills/still.cc',
  'stills/tiff.cc',
  'stills/webp.cc',
  cpp_args: [
    '-DVERSION="@0@"'.format(meson.project_version()),
    # GCC 12 sees overlaps in sums of strings that have none.
    cpp.get_supported_arguments('-Wno-restrict'),
  ],
  dependencies: command_deps,
  include_directories: root_include,
  install: true,
)
install_man('gaussianpsf.1')
