// The ways that the plugin reaches other machines. Those that start from git take its HEAD.
#include <gmock/gmock.h>

#include "tests/usage/shell.h"

namespace gaussianpsf::test {
namespace {

using testing::HasSubstr;
using LibraryTest = ShellTest;

TEST_F(LibraryTest, ExportsItsEntryPointsAlone) {
  EXPECT_EQ(Output(R"(nm -Dj --defined-only "$BUILD/plugin/libgstgaussianpsf.so")"),
            "gst_plugin_gaussianpsf_get_desc\ngst_plugin_gaussianpsf_register\n");
}

TEST_F(LibraryTest, NeedsOnlyGStreamerHighwayAndTheRuntime) {
  EXPECT_EQ(Output(R"(objdump -p "$BUILD/plugin/libgstgaussianpsf.so" | grep NEEDED |
      sed -E '/ (ld-linux.*|lib(gst(reamer|base|video|analytics)-1.0|g(lib|object)-2.0|hwy|stdc\+\+|gcc_s|m|c))\.so/d')"),
            "");
}

class InstallTest : public ShellTest {
 protected:
  void SetUp() override {
    if (Run(R"(test -e "$SOURCE/.git")").status != 0) GTEST_SKIP() << "not a git checkout";
  }
};

TEST_F(InstallTest, FromACloneToATarballToAPackageThatRunsAlone) {
  const std::string output = Output(R"sh(
      git clone -q "file://$SOURCE" clone
      meson setup clone/build clone -Dauto_features=disabled
      meson dist -C clone/build --no-tests
      tar xf clone/build/meson-dist/*.tar.xz
      rm -rf clone
      unset CCACHE_READONLY # So that the second package has the objects of the first.
      DEBFULLNAME='The gaussianpsf project' DEBEMAIL=packages@gaussianpsf.test gaussianpsf-*/tools/package
      mv gaussianpsf-*/build/*.deb package.deb
      DEBEMAIL=packages@gaussianpsf.test gaussianpsf-*/tools/package --plugin-only
      mv gaussianpsf-*/build/*.deb plugin.deb
      rm -rf gaussianpsf-*
      dpkg-deb --extract package.deb tree
      blurs_through_gstreamer "$PWD/tree$(pkg-config --variable=pluginsdir gstreamer-1.0)"
      tree/usr/bin/gaussianpsf "$photograph" out.png sigma=3
      is_blur_of "$photograph" out.png 3
      GST_PLUGIN_PATH=$PWD/tree gst-inspect-1.0 gaussianpsffaces >/dev/null
      test -s tree/usr/share/man/man1/gaussianpsf.1.gz
      test -s tree/usr/share/doc/*/plugin/examples/own_regions.cc
      if grep 'tools/\(demo\|test\|package\)' tree/usr/share/doc/*/README.md; then exit 1; fi
      lintian --fail-on error package.deb
      dpkg-deb --field package.deb Depends Maintainer)sh");
  EXPECT_THAT(output, HasSubstr("project <packages@gaussianpsf.test>"));
  EXPECT_THAT(output, HasSubstr("libgstreamer-plugins-base1.0-0 (>="));
  EXPECT_THAT(output, HasSubstr("libhwy1"));
  EXPECT_THAT(output, HasSubstr("libopencv-dnn"));
  EXPECT_THAT(output, HasSubstr("libavformat"));

  EXPECT_THAT(Output(R"sh(
      dpkg-deb --extract plugin.deb small
      blurs_through_gstreamer "$PWD/small$(pkg-config --variable=pluginsdir gstreamer-1.0)"
      find small -type f ! -path '*/doc/*' -printf '%f\n'
      dpkg-deb --field plugin.deb Depends)sh"),
              testing::AllOf(testing::StartsWith("libgstgaussianpsf.so\nlibc6"),
                             testing::Not(testing::ContainsRegex("libav|libsw|heif|opencv"))));
}

// The wrap and the build file are the manual's own.
TEST_F(InstallTest, AsASubprojectLinkedStatically) {
  EXPECT_THAT(Output(R"(
      mkdir subprojects
      block ini | sed "s|^url = .*|url = file://$SOURCE|" >subprojects/gaussianpsf.wrap
      block meson >meson.build
      cp "$SOURCE/plugin/examples/own_regions.cc" main.cc
      # One CPU target builds several times as fast.
      meson setup build -Ddebug=false -Dcpp_args=-DHWY_COMPILE_ONLY_STATIC
      ninja -C build
      mv build/app .
      rm -rf subprojects
      GST_PLUGIN_PATH= ./app)"),
              HasSubstr("frame 4: 1600 pixels changed"));
}

TEST_F(InstallTest, AsAStaticPluginInACMakeApplication) {
  EXPECT_THAT(Output(R"(
      git clone -q "file://$SOURCE" clone
      meson setup clone/build/static clone -Dauto_features=disabled --default-library=static \
        --prefix="$PWD/prefix" --libdir=lib
      meson install -C clone/build/static
      rm -rf clone
      block cmake >CMakeLists.txt
      cp "$SOURCE/plugin/examples/own_regions.cc" main.cc
      PKG_CONFIG_PATH=$PWD/prefix/lib/gstreamer-1.0/pkgconfig cmake -G Ninja -B build
      cmake --build build
      rm -rf prefix
      GST_PLUGIN_PATH= build/app)"),
              HasSubstr("frame 4: 1600 pixels changed"));
}

}  // namespace
}  // namespace gaussianpsf::test
