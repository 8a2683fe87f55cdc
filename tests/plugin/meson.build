gst_env = {
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',  # Where sanitizers see each block.
  'LSAN_OPTIONS': 'suppressions="@0@"'.format(meson.current_source_dir() / 'leaks.supp'),
}
# The suppressions must see through GLib, which has no frame pointers. Each frame takes time.
unwind = 'fast_unwind_on_malloc=0:malloc_context_size='
# The reference allocates too often for that in every format, whose leaks the soak would find.
asan_options = {'formats': 'detect_leaks=0', 'soak': unwind + '20'}
for_tsan = get_option('b_sanitize') == 'thread' ? ['glib_order.cc'] : []

programs = {
  'element': [
    'buffers_test.cc',
    'closures_test.cc',
    'combiner_test.cc',
    'combiner_pipelines_test.cc',
    'combiner_video_test.cc',
    'lookahead_test.cc',
    'neighbours_test.cc',
    'pixels_test.cc',
    'placement_test.cc',
    'properties_test.cc',
    'recipes_test.cc',
    'regions_test.cc',
    'stream_test.cc',
    analytics_dep.found() ? 'analytics_test.cc' : 'no_analytics_test.cc',
  ],
  'formats': ['coverage_test.cc', 'formats_test.cc', 'optics_test.cc'],
  'memory': ['memory_test.cc'],
  'soak': ['side_soak_test.cc', 'soak_test.cc'],
}
if have_faces
  programs += {'faces': ['faces_test.cc']}
endif

foreach name, sources : programs
  test(
    name,
    executable(
      name + '-test',
      sources,
      for_tsan,
      cpp_args: '-DRECIPES="@0@"'.format(meson.project_source_root() / 'docs/recipes.md'),
      dependencies: [name == 'faces' ? faces_dep : [], harness_dep, test_deps],
      kwargs: test_build,
    ),
    env: gst_env + {'ASAN_OPTIONS': asan_options.get(name, unwind + '8')},
    kwargs: test_options,
  )
endforeach
