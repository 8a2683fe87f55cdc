project(
  'gaussianpsf',
  'cpp',
  version: '1.3.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0',
  # Reading headers is most of a file's time, which a unity build spends once for each library.
  default_options: ['buildtype=release', 'cpp_std=c++20', 'warning_level=2', 'unity=on', 'unity_size=100'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  cpp.get_supported_arguments('-Wshadow=local', '-Wno-missing-field-initializers', '-Wno-psabi'),
  # Meson's units include sources by their whole paths, which would end up in the log.
  '-fmacro-prefix-map=@0@/='.format(meson.global_build_root()),
  language: 'cpp',
)

# A parent project gets the plugin alone, unless it asks for more.
faces = get_option('faces').disable_auto_if(meson.is_subproject())
command = get_option('command').disable_auto_if(meson.is_subproject())
tests = get_option('tests').disable_auto_if(meson.is_subproject())
benchmarks = get_option('benchmarks').disable_auto_if(meson.is_subproject())
examples = get_option('examples').disable_auto_if(meson.is_subproject())

# A parent's options replace our defaults, and unoptimised vector code is far too slow for video.
library_options = meson.is_subproject() ? ['cpp_std=c++20', 'optimization=3', 'unity=on', 'unity_size=100'] : []

root_include = include_directories('.')

# Debian's opencv4.pc comes only with the whole of OpenCV, so look for single libraries too.
opencv = dependency('opencv4', required: false, include_type: 'system')
opencv_headers = declare_dependency(compile_args: ['-isystem', '/usr/include/opencv4'])
opencv_deps = {}
imgproc = faces.enabled() or benchmarks.disabled() ? faces : benchmarks
foreach module, wanted : {'dnn': faces, 'video': faces, 'imgproc': imgproc}
  opencv_deps += {module: [opencv]}
  if not opencv.found()
    found = cpp.find_library(
      'opencv_' + module,
      has_headers: 'opencv2/@0@.hpp'.format(module),
      header_dependencies: opencv_headers,
      required: wanted,
    )
    opencv_deps += {module: [found, cpp.find_library('opencv_core', required: wanted), opencv_headers]}
  endif
endforeach

subdir('core')
subdir('plugin')
subdir('tools/cli')
subdir('tests')
