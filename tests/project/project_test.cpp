// fpcert.toml, and the commands that read and write it.
#include <fmt/core.h>

#include <filesystem>

#include "tests/project/tree.hpp"

namespace fpcert::tests {
namespace {

struct Audited : SourceTree {
  Audited() {
    write("src/tables.c", "const float gain = 0.3f;\n");
    write("include/api.h", "extern const float gain;\ntypedef struct { float re, im; } pair;\n");
    write("src/app.c", R"(#include <math.h>
#include "api.h"
float wave(float x) { return sinf(x) * gain; }
pair square(pair z) { pair w = {z.re * z.re - z.im * z.im, 2 * z.re * z.im}; return w; }
float unused(float y) { return y / 3; }
)");
    write("src/model.fpcore", "(FPCore (x) :name \"third\" :pre (<= 1 x 2) (/ x 3))\n");
    write("fpcert.toml", R"(sources = ["src/*.c", "src/model.fpcore"]
flags = ["-I", "include"]
libm-ulps = 1
max-splits = 20

[function.wave]
ranges = ["0 <= x <= 1"]
require = 1e-6

[function.square]
ranges = ["1 <= z.* <= 2"]
require = 1e-5

[function."square.result.im"]
uncertainty = { z.re = 1e-7 }

[[function.third.also]]
claim = "rel-error"

[function.unused]
skip = true
)");
  }
};

}  // namespace

TEST_CASE_METHOD(Audited, "plain gen, check and report do the whole audit") {
  CHECK_THAT(expect(1, {"check"}), contains("has no certificate certs/app/wave.cert"));
  const Outcome made = fpcert({"gen"});
  INFO(made.err);
  REQUIRE(made.status == 0);
  CHECK(files("certs") == Words{"app/square.result.im.cert", "app/square.result.re.cert", "app/wave.cert",
                                "model/third.cert", "model/third.rel-error.cert"});
  CHECK_THAT(read("certs/app/square.result.im.cert"), contains("(z.re 1e-7)"));
  CHECK_THAT(read("certs/app/square.result.re.cert"), !contains("uncertainty"));
  CHECK_THAT(made.err, contains("unused: skipped"));
  const Outcome checked = fpcert({"check"});
  CHECK(checked.status == 0);
  for (const std::string& text : {made.out, checked.out}) {
    CHECK_THAT(text.substr(text.rfind("\n\n")),
               contains("required  margin") && contains("\nwave ") && contains("  1e-6  "));
  }
  expect(0, {"report"});
  CHECK_THAT(read("report.html"),
             contains("<th>Margin</th>") && contains(">1e-6<") && contains("return sin(x) * 0.3;"));
  CHECK(run_fpcert({"check", "--project", "../fpcert.toml"}, path("src")).status == 0);
  CHECK_THAT(expect(0, {"check", "--name", "wave"}), !contains("square"));
}

TEST_CASE_METHOD(Audited, "check fails when a certificate is not the one that the file asks for") {
  expect(0, {"gen"});
  const std::string original = read("fpcert.toml");
  for (const auto& [from, to, message] : std::vector<std::tuple<std::string, std::string, std::string>>{
           {"libm-ulps = 1", "libm-ulps = 2", "libm-ulps = 1) are not the project file's"},
           {"libm-ulps = 1", "libm-ulps = 1\ninputs = \"real\"", "inputs = float"},
           {"z.re = 1e-7", "z.re = 1e-6", "uncertainty.z.re = 1e-7"},
           {"0 <= x <= 1", "0 <= x <= 2", "was changed in src/app.c"},
           {"require = 1e-6", "require = 1e-9", "is over the required 1e-9"},
           {"require = 1e-6", "contraction = \"any\"", "has no certificate certs/app/wave.contraction-any.cert"},
           {"[[function.third.also]]\nclaim = \"rel-error\"", "", "does not ask for this certificate"},
           {"skip = true", "", "under [function.unused], write ranges = [\"LOW <= y <= HIGH\"]"}}) {
    edit("fpcert.toml", from, to);
    CHECK_THAT(expect(1, {"check"}), contains(message));
    write("fpcert.toml", original);
  }
  write("certs/app/square.result.im.cert", read("certs/app/square.result.re.cert"));
  CHECK_THAT(expect(1, {"check"}), contains("square.result.im.cert: rejected: stale"));
}

TEST_CASE_METHOD(Audited, "gen leaves alone a certificate that is still valid, and no other") {
  expect(0, {"gen"});
  const std::string marked = read("certs/app/square.result.re.cert") + "; reviewed\n";
  write("certs/app/square.result.re.cert", marked);
  write("certs/model/third.cert", "(fpcert 1)");
  edit("src/tables.c", "0.3f", "0.4f");
  edit("fpcert.toml", "z.re = 1e-7", "z.re = 2e-7");
  CHECK_THAT(expect(0, {"gen"}), contains("re.cert: still proved") && contains("im.cert: proved") &&
                                     contains("wave.cert: proved") && contains("third.cert: proved"));
  CHECK(read("certs/app/square.result.re.cert") == marked);
  expect(0, {"check"});
  edit("fpcert.toml", "require = 1e-6", "require = 1e-9");
  CHECK_THAT(expect(1, {"gen"}), contains("is over the required 1e-9") && contains("OVER"));
}

TEST_CASE_METHOD(Audited, "a requirement in a source gets its certificate too") {
  edit("src/model.fpcore", ":pre", ":fpcert-require-ulp-error 2 :pre");
  expect(0, {"gen"});
  CHECK(std::filesystem::exists(path("certs/model/third.ulp-error.cert")));
  expect(0, {"check"});
}

TEST_CASE_METHOD(SourceTree, "a specification can come from the project file, beside a plain claim") {
  write("f.c", "float f(float x) { return x - x * x * x / 6; }\n");
  write("fpcert.toml", R"toml(sources = "f.c"
[function.f]
ranges = "0 <= x <= 0.1"
[[function.f.also]]
against = "spec"
spec = "sin(x)"
require = 1e-6
)toml");
  expect(0, {"gen"});
  CHECK(files("certs") == Words{"f/f.against-spec.cert", "f/f.cert"});
  expect(0, {"check"});
  edit("fpcert.toml", "sin(x)", "tan(x)");
  CHECK_THAT(expect(1, {"check"}), contains("the specification was changed"));
}

TEST_CASE_METHOD(Audited, "a mistake in the project file is an error with its line") {
  const std::string original = read("fpcert.toml");
  std::string deep_key = "uncertainty";
  for (int depth = 0; depth < 100'000; ++depth) deep_key += ".a";
  for (const auto& [from, to, message] : std::vector<std::tuple<std::string, std::string, std::string>>{
           {"libm-ulps", "libm_ulps", "fpcert.toml:3:1: unknown key `libm_ulps`"},
           {"require = 1e-6", "requires = 1e-6", "fpcert.toml:8:1: unknown key `requires`"},
           {"require = 1e-6", "sources = \"a.c\"", "fpcert.toml:8:1: unknown key `sources`"},
           {"require = 1e-6", "require = \"small\"", "fpcert.toml:8:11: require: expected a number"},
           {"require = 1e-6", "require = ", "fpcert.toml:8:"},
           {"require = 1e-6", "r\xC3\xA9quire = 1e-6", "fpcert.toml:8:2: "},
           {"function.third", "=", "fpcert.toml:17:3: "},
           {"require = 1e-6", deep_key + " = 1", "fpcert.toml:8:1: this line has over 1000 dots"},
           {"0 <= x <= 1", "0 <= y <= 1", "fpcert.toml:7:11: in the range"},
           {"0 <= x <= 1", "0 <= x <=", "fpcert.toml:7:11: in the range"},
           {"function.third", "function.thrid",
            "fpcert.toml:17:12: no source has a function or a program named `thrid`"},
           {"function.unused", "function.unusde", "fpcert.toml:20:11: no source has a C function"},
           {"z.re =", "z.ree =", "fpcert.toml:15:25: no program here has an input named `z.ree`"},
           {"\"rel-error\"", "\"abs-error\"", "two certificates would be"},
           {"src/*.c", "scr/*.c", "fpcert.toml:1:11: there is no file"},
           {"\"-I\"", "\"-Ofast\"", "fpcert.toml:2:9: `-Ofast`"}}) {
    edit("fpcert.toml", from, to);
    CHECK_THAT(expect(2, {"gen"}), contains(message));
    write("fpcert.toml", original);
  }
  CHECK_THAT(expect(2, {"gen", "--libm-ulps", "2"}), contains("--libm-ulps does not go with the project file"));
  CHECK(!std::filesystem::exists(path("certs")));
}

TEST_CASE_METHOD(Audited, "init writes every missing range, and replaces no file") {
  const std::string original = read("fpcert.toml");
  expect(2, {"init"});
  CHECK(read("fpcert.toml") == original);
  std::filesystem::remove(path("fpcert.toml"));
  CHECK_THAT(expect(2, {"check"}), contains("fpcert init"));
  expect(0, {"init", "--", "-Iinclude", "-DLOW=0", "-DHIGH=1"});
  CHECK_THAT(expect(1, {"gen"}), contains("`z.re` and `z.im` need ranges") && contains("third.cert: proved"));
  for (const char* input : {"x", "z.re", "z.im", "y"}) {
    edit("fpcert.toml", fmt::format("LOW <= {} <= HIGH", input), fmt::format("1 <= {} <= 1.25", input));
  }
  edit("fpcert.toml", "# libm-ulps", "libm-ulps");
  expect(0, {"gen"});
  expect(0, {"check"});
}

}  // namespace fpcert::tests
