gst_options = {'version': '>= 1.22', 'include_type': 'system'}
gst_video_dep = dependency('gstreamer-video-1.0', required: get_option('plugin'), kwargs: gst_options)
if not gst_video_dep.found()
  subdir_done()
endif
gst_dep = dependency('gstreamer-1.0', kwargs: gst_options)
analytics_dep = dependency('gstreamer-analytics-1.0', required: get_option('analytics'), include_type: 'system')
plugin_deps = [gst_dep, gst_video_dep, analytics_dep, dependency('threads')]

plugins_dir = get_option('libdir') / 'gstreamer-1.0'
install_static = get_option('default_library') != 'shared' and not meson.is_subproject()

plugin_options = {
  'cpp_args': [
    '-DPACKAGE="@0@"'.format(meson.project_name()),
    '-DVERSION="@0@"'.format(meson.project_version()),
  ],
  'gnu_symbol_visibility': 'inlineshidden',
  'override_options': library_options,
}

# What the elements share.
rooms_lib = static_library(
  'gaussianpsf-rooms',
  'metas/detections.cc',
  'metas/labels.cc',
  'metas/motion.cc',
  'metas/annotation.cc',
  'metas/stock_elements.cc',
  'metas/upstream.cc',
  'video/format_list.cc',
  'video/formats.cc',
  'video/mapped_frame.cc',
  'video/staging.cc',
  'video/window.cc',
  analytics_dep.found() ? 'metas/analytics.cc' : 'metas/no_analytics.cc',
  dependencies: plugin_deps,
  include_directories: root_include,
  kwargs: plugin_options,
)

plugin_static = static_library(
  'gstgaussianpsf',
  'combiner/backlog.cc',
  'combiner/element.cc',
  'combiner/note.cc',
  'combiner/pace.cc',
  'combiner/side_pad.cc',
  'combiner/sides.cc',
  'combiner/sizing.cc',
  'combiner/annotator.cc',
  'combiner/timeline.cc',
  'combiner/video_pads.cc',
  'combiner/video_path.cc',
  'filter/allocator.cc',
  'filter/box_list.cc',
  'filter/closures.cc',
  'filter/curves.cc',
  'filter/element.cc',
  'filter/frames.cc',
  'filter/held_boxes.cc',
  'filter/metas.cc',
  'filter/passthrough.cc',
  'filter/properties.cc',
  'filter/property_specs.cc',
  'filter/segments.cc',
  'filter/selection.cc',
  'filter/stream.cc',
  'filter/task_pool.cc',
  'plugin.cc',
  link_whole: rooms_lib,
  dependencies: [core_dep, plugin_deps],
  install: install_static,
  install_dir: plugins_dir,
  kwargs: plugin_options,
)
if install_static
  import('pkgconfig').generate(
    name: 'gstgaussianpsf',
    description: 'The gaussianpsf plugin for GStreamer, to be linked statically',
    # By its file name, or the linker would take the shared plugin beside it.
    libraries: ['-L${libdir}/gstreamer-1.0', '-l:libgstgaussianpsf.a', '-lstdc++', '-lm', '-pthread'],
    requires: ['gstreamer-video-1.0', 'libhwy'] + (analytics_dep.found() ? ['gstreamer-analytics-1.0'] : []),
    install_dir: plugins_dir / 'pkgconfig',
  )
endif

# For applications that link the plugin in, and register it with GST_PLUGIN_STATIC_REGISTER.
gaussianpsf_dep = declare_dependency(link_with: plugin_static, dependencies: plugin_deps)
meson.override_dependency('gaussianpsf', gaussianpsf_dep)

# Hidden visibility alone would still export the standard library's templates.
shared_options = {
  'link_args': '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  'link_depends': 'exports.map',
  'build_by_default': not meson.is_subproject(),
  'install': not meson.is_subproject(),
  'install_dir': plugins_dir,
}
plugins_shared = [
  shared_library(
    'gstgaussianpsf',
    link_whole: plugin_static,
    dependencies: [core_dep, plugin_deps],
    kwargs: shared_options,
  ),
]

have_faces = faces.allowed()
faces_deps = [plugin_deps]
foreach module : ['dnn', 'imgproc', 'video']
  have_faces = have_faces and opencv_deps[module][0].found()
  faces_deps += opencv_deps[module]
endforeach
faces_deps = have_faces ? faces_deps : plugin_deps

# The command follows other detectors' boxes with it, even where there is no OpenCV.
faces_static = static_library(
  'gstgaussianpsffaces',
  'faces/bitmap.cc',
  'faces/faces.cc',
  'faces/finder.cc',
  'faces/model.cc',
  'faces/small_copy.cc',
  'faces/tracker.cc',
  have_faces ? ['faces/element.cc', 'faces/flow.cc', 'faces/lookout.cc', 'faces/network.cc', 'faces/plugin.cc'] : 'faces/no_opencv.cc',
  dependencies: faces_deps,
  include_directories: root_include,
  build_by_default: false,
  kwargs: plugin_options,
)
faces_dep = declare_dependency(link_with: faces_static, dependencies: faces_deps)
if have_faces
  plugins_shared += shared_library(
    'gstgaussianpsffaces',
    link_whole: faces_static,
    link_with: rooms_lib,
    dependencies: faces_deps,
    kwargs: shared_options,
  )
endif

subdir('examples')
