gst_env = {
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',  # Where sanitizers see each block.
  'LSAN_OPTIONS': 'suppressions="@0@"'.format(meson.current_source_dir() / 'leaks.supp'),
}
# The soak's suppression must see through GLib, which has no frame pointers. Each frame takes time.
soak_env = gst_env + {'ASAN_OPTIONS': 'fast_unwind_on_malloc=0:malloc_context_size=20'}
for_sanitizer = {'thread': ['glib_order.cc'], 'address,undefined': ['loading_leaks.cc']}

programs = {
  'element': [
    'buffers_test.cc',
    'closures_test.cc',
    'combiner_test.cc',
    'combiner_pipelines_test.cc',
    'combiner_video_test.cc',
    'lookahead_test.cc',
    'neighbours_test.cc',
    'placement_test.cc',
    'recipes_test.cc',
    'regions_test.cc',
    'sources_test.cc',
    'stream_test.cc',
    analytics_dep.found() ? 'analytics_test.cc' : 'no_analytics_test.cc',
  ],
  'filter': ['pixels_test.cc', 'properties_test.cc'],
  'formats': ['coverage_test.cc', 'formats_test.cc', 'optics_test.cc'],
  'memory': ['memory_test.cc'],
  'soak': ['side_soak_test.cc', 'soak_test.cc'],
}
if have_faces
  programs += {'faces': ['faces_test.cc', 'tracker_test.cc']}
endif
# Its tests mostly wait, and with a sanitizer they take three times as long to compile if optimised.
builds = get_option('b_sanitize') == 'none' ? {} : {'element': {'override_options': ['optimization=0']}}

foreach name, sources : programs
  test(
    name,
    executable(
      name + '-test',
      sources,
      for_sanitizer.get(get_option('b_sanitize'), []),
      cpp_args: '-DRECIPES="@0@"'.format(meson.project_source_root() / 'docs/faces.md'),
      dependencies: [name == 'faces' ? faces_dep : [], harness_dep, test_deps],
      kwargs: builds.get(name, test_build),
    ),
    env: name == 'soak' ? soak_env : gst_env,
    priority: name == 'formats' ? 1 : 0,  # The longest starts first.
    kwargs: test_options,
  )
endforeach
