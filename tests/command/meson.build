if command_program.length() == 0
  subdir_done()
endif
test(
  'command',
  executable(
    'command-test',
    '../usage/shell.cc',
    'captions_test.cc',
    'fetch_test.cc',
    'keep_test.cc',
    'mutation_test.cc',
    'vetting_test.cc',
    get_option('b_sanitize').contains('address') ? '../plugin/loading_leaks.cc' : [],
    dependencies: [command_dep, test_deps],
    kwargs: test_build,
  ),
  env: gst_env + {'SOURCE': meson.project_source_root(), 'BUILD': meson.project_build_root()},
  kwargs: test_options,
)
