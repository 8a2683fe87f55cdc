# Debian's opencv4.pc comes only with the whole of OpenCV, so look for the two libraries too.
opencv_deps = [dependency('opencv4', required: false, include_type: 'system')]
if not opencv_deps[0].found()
  opencv_headers = ['-isystem', '/usr/include/opencv4']
  opencv_deps = [declare_dependency(compile_args: opencv_headers)]
  foreach library : ['opencv_imgproc', 'opencv_core']
    opencv_deps += cpp.find_library(
      library,
      has_headers: 'opencv2/imgproc.hpp',
      header_args: opencv_headers,
      required: benchmarks,
    )
  endforeach
endif

bench_deps = opencv_deps
foreach name : ['benchmark', 'libavfilter', 'libavutil']
  bench_deps += dependency(name, required: benchmarks, include_type: 'system')
endforeach
foreach dep : bench_deps
  if not dep.found()
    subdir_done()
  endif
endforeach

executable(
  'bench',
  'cases.cc',
  'contenders.cc',
  'gblur.cc',
  'live.cc',
  'main.cc',
  'opencv.cc',
  'report.cc',
  'targets.cc',
  dependencies: [harness_dep, bench_deps],
)
