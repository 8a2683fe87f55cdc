usage_sources = ['install_test.cc', 'manual_test.cc', 'shell.cc']
if command_program.length() == 1
  usage_sources += [
    'batch_test.cc',
    'boxes_file_test.cc',
    'command_test.cc',
    'demo_test.cc',
    'following_test.cc',
    'hiding_test.cc',
    'masks_test.cc',
    'movies_test.cc',
    'odd_stills_test.cc',
    'photographs_test.cc',
    'places_test.cc',
    'recordings_test.cc',
    'stills_test.cc',
    'times_test.cc',
    'tracks_test.cc',
    'transparency_test.cc',
  ]
endif
if example_programs.length() == 3
  usage_sources += 'examples_test.cc'
endif

tiny_network = executable('tiny-network', 'tiny_network.cc', dependencies: reference_dep)

usage_test = executable('usage-test', usage_sources, dependencies: [test_deps, gst_dep], kwargs: test_build)

# The tests that build take longest, so they start first, beside the rest.
foreach name, filter : {'building': 'DemoTest.*:InstallTest.*', 'usage': '-DemoTest.*:InstallTest.*'}
  test(
    name,
    usage_test,
    args: '--gtest_filter=' + filter,
    depends: [plugins_shared, example_programs, command_program, tiny_network],
    env: {
      'SOURCE': meson.project_source_root(),
      'BUILD': meson.project_build_root(),
      'CCACHE_READONLY': '1',
    },
    suite: 'usage',
    priority: 1,
    kwargs: test_options,
  )
endforeach
