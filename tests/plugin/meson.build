# A GLib warning fails a test, and every block comes from malloc, where sanitizers see it.
gst_env = {'G_DEBUG': 'fatal-warnings', 'G_SLICE': 'always-malloc'}
for_tsan = get_option('b_sanitize') == 'thread' ? ['glib_order.cc'] : []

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
    executable(name + '-test', sources, for_tsan, dependencies: [harness_dep, test_deps]),
    env: gst_env,
    kwargs: test_options,
  )
endforeach
