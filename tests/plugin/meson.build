# A GLib warning fails a test, and every block comes from malloc, where sanitizers see it.
gst_env = {'G_DEBUG': 'fatal-warnings', 'G_SLICE': 'always-malloc'}

foreach name, sources : {
  'element': [
    'buffers_test.cc',
    'formats_test.cc',
    'pixels_test.cc',
    'properties_test.cc',
    'regions_test.cc',
    'stream_test.cc',
  ],
  'memory': ['memory_test.cc'],
  'soak': ['soak_test.cc'],
}
  test(
    name,
    executable(name + '-test', sources, dependencies: [harness_dep, test_deps]),
    env: gst_env,
    kwargs: test_options,
  )
endforeach
