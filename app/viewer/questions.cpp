// The dialogs that stand between the user and lost work: before a save changes a model, and before a quit.
#include "measure/subject.hpp"
#include "viewer/viewer.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

void draw_item(const std::string& words) {
  ImGui::Bullet();
  ImGui::SameLine();
  wrapped_text(printable(words));
}

void draw_save_question(Viewer& viewer) {
  Saves& saves = viewer.commands.saves;
  if (!begin_dialog("Before saving", viewer.dialog() == Dialog::save_question, {em(36), 0})) return;
  const SaveQuestion question = *saves.question();
  wrapped_text(printable(question.path), muted_color);
  if (!question.conflict.empty()) {
    wrapped_text(printable(question.conflict) + " Saving would destroy those changes.", warning_color);
  }
  if (!question.changes.empty()) text("This save changes more than the order:");
  for (const std::string& change : question.changes) draw_item(change);
  ImGui::Spacing();
  const bool agreed = question.conflict.empty() ? main_button("Save (Enter)") : ImGui::Button("Overwrite");
  ImGui::SameLine();
  const bool refused =
      question.conflict.empty() ? ImGui::Button("Cancel (Esc)") : main_button("Cancel (Esc)");
  if (agreed || refused) saves.answer(agreed);
  ImGui::EndPopup();
}

void draw_quit_question(Viewer& viewer) {
  if (!begin_dialog("Quitting", viewer.dialog() == Dialog::quit, {em(36), 0})) return;
  text("The window closes once this is written:");
  for (const std::string& path : viewer.commands.pending_writes()) draw_item(path);
  Jobs& jobs = viewer.bench.jobs();
  if (const JobInfo* job = jobs.running())
    ImGui::ProgressBar(jobs.fraction(), {-1, 0}, printable(job->label).c_str());
  ImGui::Spacing();
  if (main_button("Keep the window open (Esc)")) viewer.quitting = Quitting::no;
  ImGui::SameLine();
  if (ImGui::Button("Quit without writing")) viewer.quitting = Quitting::now;
  ImGui::EndPopup();
}

}  // namespace

void draw_questions(Viewer& viewer) {
  draw_save_question(viewer);
  draw_quit_question(viewer);
}

}  // namespace triorder::app
