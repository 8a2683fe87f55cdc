usage_sources = ['demo_test.cc', 'install_test.cc', 'manual_test.cc', 'shell.cc']
if example_programs.length() == 3
  usage_sources += 'examples_test.cc'
endif

test(
  'usage',
  executable('usage-test', usage_sources, dependencies: [test_deps, gst_dep]),
  depends: [plugin_shared, example_programs],
  env: {
    'SOURCE': meson.project_source_root(),
    'BUILD': meson.project_build_root(),
    'CCACHE_READONLY': '1',
  },
  suite: 'usage',
  is_parallel: false,
  kwargs: test_options,
)
