// Choosing files: in the built-in dialog, and in the system's, for which a script stands in.
#include "app/viewer_fixture.hpp"

namespace triorder::test {
namespace {

class FileDialog : public ViewerTest {
 protected:
  void type(const std::string& words, const std::string& keys) const {
    xdotool("type --delay 4 " + shell_quoted(words));
    xdotool("key --delay 4 " + keys);
  }

  // The program notes its arguments and its process, and then does as the file `reply` says.
  void start_on_desktop(const std::string& desktop, const std::string& program) {
    const std::string script = folder.write("bin/" + program, R"(#!/bin/sh
      echo $$ >process
      printf '%s\n' "$@" >asked.new && mv asked.new asked
      for try in $(seq 1200); do [ -e reply ] || sleep 0.05; done
      mv reply replied && . ./replied)");
    std::filesystem::permissions(script, std::filesystem::perms::owner_all);
    environment +=
        " XDG_CURRENT_DESKTOP=" + desktop + " PATH=" + shell_quoted(folder.path("bin")) + ":\"$PATH\"";
    start(folder.write("a.obj", triangle));
  }

  // Returns the program's arguments.
  std::string ask(const std::string& key) const {
    xdotool("key " + key);
    EXPECT_TRUE(appears("asked"));
    std::string arguments = folder.read("asked");
    std::filesystem::remove(folder.path("asked"));
    return arguments;
  }

  // Returns once the viewer has seen the program end.
  void reply(const std::string& commands) const {
    std::filesystem::rename(folder.write("reply.new", commands), folder.path("reply"));
    EXPECT_TRUE(program_ends());
  }

  bool program_ends() const {
    return eventually([&] { return kill(std::stoi(folder.read("process")), 0) != 0; });
  }

  const std::string triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
};

TEST_F(FileDialog, TheBuiltInOneIsWorkedByTheKeyboard) {
  for (const char* name : {"home/props/Barrel.obj", "home/props/old-crate.obj", "home/props/Crate.obj",
                           "home/props/crate.txt", "home/props/more/keg.obj"}) {
    folder.write(name, triangle);
  }
  environment += " HOME=" + shell_quoted(folder.path("home"));
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  xdotool("key o");
  type("~/pr", "Tab b Tab Return");
  EXPECT_TRUE(title_comes_to_hold("Barrel.obj - universal"));

  // The names that begin so come first.
  xdotool("key o");
  type("crate", "Down Down Down Return");
  EXPECT_TRUE(title_comes_to_hold("old-crate.obj - universal"));

  // The list begins with "..", and then has the folders. Enter alone takes the only match.
  xdotool("key --delay 4 o Down Down Return");
  type("EG", "Return");
  EXPECT_TRUE(title_comes_to_hold("keg.obj - universal"));

  xdotool("key --delay 4 s Down Return Return");
  EXPECT_TRUE(appears("home/props/keg-universal.obj"));
  pick("s", "~/new");
  EXPECT_TRUE(appears("home/new.obj"));
}

TEST_F(FileDialog, TheBuiltInOneStaysOpenAfterAnError) {
  folder.write("models/bad.obj", "f 1 2 3\n");
  folder.write("models/good.obj", triangle);
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  pick("o", "absent.obj");
  type("models", "Return");
  type("bad.obj", "Return");
  EXPECT_TRUE(eventually([&] { return holds(folder.read("viewer.log"), "bad.obj"); }));
  type("good.obj", "Return");
  EXPECT_TRUE(title_comes_to_hold("good.obj - universal"));

  pick("s", "absent/b.obj");
  type("b.fbx", "Return");
  type("/proc/b.ply", "Return");
  type("b.ply", "Return");
  EXPECT_TRUE(appears("models/b.ply"));
}

TEST_F(FileDialog, TheSystemsOneOpensAndSaves) {
  ASSERT_NO_FATAL_FAILURE(start_on_desktop("GNOME", "zenity"));
  EXPECT_TRUE(holds(ask("o"), "*.[oO][bB][jJ]"));
  reply("exit 1");
  ask("o");
  reply("echo " + shell_quoted(folder.write("it's $b.obj", triangle)));
  EXPECT_TRUE(title_comes_to_hold("it's $b.obj - universal"));

  folder.write("old.ply", "old");
  const std::string arguments = ask("s");
  EXPECT_TRUE(holds(arguments, "/it's $b-universal.obj\n"));
  EXPECT_TRUE(holds(arguments, "--save\n--confirm-overwrite\n"));
  reply("echo $PWD/old.ply");
  EXPECT_TRUE(eventually([&] { return holds(folder.read("old.ply"), "element face"); }));

  ask("o");
  xdotool("key ctrl+q");
  EXPECT_EQ(exit_status(), 0);
  EXPECT_TRUE(program_ends());
}

TEST_F(FileDialog, TheBuiltInOneTakesOverWhatTheSystemsLeavesOpen) {
  ASSERT_NO_FATAL_FAILURE(start_on_desktop("KDE", "kdialog"));
  // The system has not asked about the name with its extension.
  folder.write("kept.obj", "kept");
  EXPECT_TRUE(holds(ask("s"), "--getsavefilename"));
  reply("echo $PWD/kept");
  type("b.obj", "Return");
  EXPECT_TRUE(appears("b.obj"));
  EXPECT_EQ(folder.read("kept.obj"), "kept");

  ask("e");
  reply("echo $PWD/b.obj");
  type("b.html", "Escape");
  ask("s");
  reply("exit 255");
  type("c.obj", "Return");
  EXPECT_TRUE(appears("c.obj"));
  EXPECT_TRUE(holds(folder.read("b.obj"), "v 0 1 0"));
}

// kdialog gives the suggested name the first extension of its filter.
TEST_F(FileDialog, TheSuggestedFormatLeadsTheFilter) {
  ASSERT_NO_FATAL_FAILURE(start_on_desktop("KDE", "kdialog"));
  ask("o");
  reply("echo " + shell_quoted(folder.write("b.OFF", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")));
  ASSERT_TRUE(title_comes_to_hold("b.OFF - universal"));
  EXPECT_TRUE(holds(ask("s"), "(*.off *.obj"));
  xdotool("key Escape");
  EXPECT_TRUE(program_ends());
}

TEST_F(FileDialog, TheEnvironmentCanAskForTheBuiltInOne) {
  environment += " TRIORDER_FILE_DIALOG=built-in";
  ASSERT_NO_FATAL_FAILURE(start_on_desktop("GNOME", "zenity"));
  pick("s", "b.obj");
  EXPECT_TRUE(appears("b.obj"));
  EXPECT_EQ(folder.read("asked"), "");
}

}  // namespace
}  // namespace triorder::test
