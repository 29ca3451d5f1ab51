// The changes are grouped by the type or the element that they belong to. A report that would be
// long is written again with less detail, until it fits: first with fewer places for each change,
// then with one line for each, and last with the ends of its lists cut off.
#include "compiler/driver/analysis/diff_report.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <map>

#include "compiler/analysis/changes/wording.h"
#include "compiler/driver/analysis/analysis_options.h"

namespace hedge::compiler {
namespace {

using Verdict = Inclusion::Verdict;
using Lines = std::vector<std::string>;

constexpr std::size_t longest_shown_witness = 30;  // lines
constexpr std::size_t longest_report = 400;        // lines
constexpr std::size_t shortest_cut_list = 20;
constexpr std::size_t longest_breaking_list = 1000;
constexpr std::size_t report_width = 100;
constexpr std::size_t most_owners_named = 3;
constexpr std::size_t most_subjects_named = 16;
constexpr std::size_t most_xsi_type_examples = 2;

// How many places a change lists after its first. With none, it takes one line with its owners.
constexpr std::size_t all_places = SIZE_MAX;
constexpr std::size_t levels_of_detail[] = {all_places, 24, 3, 0};

const char* headline(const Diff& diff) {
  switch (diff.relation()) {
    case Relation::equal: return "both accept the same documents";
    case Relation::wider: return "the new schema accepts every document of the old one, and more";
    case Relation::narrower: return "the new schema rejects documents that the old one accepts";
    case Relation::incomparable: return "each accepts documents that the other rejects";
    case Relation::unknown: break;
  }
  switch (diff.old_in_new.verdict) {
    case Verdict::holds:
      return "the new schema accepts every document of the old one, and perhaps more";
    case Verdict::fails:
      return "the new schema rejects documents that the old one accepts, and may accept others";
    case Verdict::unknown: break;
  }
  return "it cannot be told whether the new schema accepts every document of the old one";
}

// "a, b and c", or "a, b and 7 more"
std::string enumerated(std::span<const std::string> items, std::size_t most) {
  if (items.size() == 1) return items[0];
  const std::size_t shown = items.size() <= most ? items.size() - 1 : most;
  return llvm::join(items.begin(), items.begin() + shown, ", ") + " and " +
         (items.size() <= most ? items.back() : format("{0} more", items.size() - shown));
}

// The attribute 'unit' of /a is /a/@unit.
std::string place_text(const ChangePlace& place) {
  const llvm::StringRef name = llvm::StringRef(place.attribute).split('\'').second.rtrim('\'');
  return name.empty() ? place.path : place.path + "/@" + name.str();
}

std::string more_places(const Change& change, std::size_t shown) {
  const std::size_t rest = change.places.size() - shown;
  if (rest == 0) return change.has_more_places ? " and elsewhere" : "";
  return format(" and {0} more{1}", rest, change.has_more_places ? ", at least" : "");
}

void add_other_places(const Change& change, std::size_t most, Lines& lines) {
  const std::size_t shown = std::min(change.places.size() - 1, most) + 1;
  if (shown == 1) {
    if (change.has_more_places) lines.emplace_back("      also at longer paths");
    return;
  }
  lines.push_back("      also at " + place_text(change.places[1]));
  for (std::size_t i = 2; i < shown; ++i) {
    const std::string place = place_text(change.places[i]);
    lines.back() += ",";
    if (lines.back().size() + place.size() >= report_width) lines.emplace_back("       ");
    lines.back() += " " + place;
  }
  lines.back() += more_places(change, shown);
}

// The messages of changes that have the same places. If they are merged, "'a' is now allowed" and
// "'b' is now allowed" become one.
Lines messages_of(const std::vector<const Change*>& changes, bool merges) {
  std::vector<std::pair<const Change*, Lines>> merged;
  std::map<std::string, std::size_t> by_predicate;
  for (const Change* change : changes) {
    const bool may_merge =
        merges && !change->subject.empty() && change->predicate.starts_with("is ");
    const std::size_t index =
        may_merge ? by_predicate.try_emplace(change->predicate, merged.size()).first->second
                  : merged.size();
    if (index == merged.size()) merged.emplace_back(change, Lines());
    merged[index].second.push_back(change->subject);
  }
  Lines messages;
  for (const auto& [change, subjects] : merged) {
    messages.push_back(subjects.size() == 1 ? change->message_at(change->places[0])
                                            : enumerated(subjects, most_subjects_named) + " are" +
                                                  change->predicate.substr(2));
  }
  return messages;
}

// The items that have the same key, in the order in which the keys first occur.
template <class KeyOf>
std::vector<std::vector<const Change*>> grouped(const std::vector<const Change*>& changes,
                                                KeyOf key_of) {
  std::vector<std::vector<const Change*>> groups;
  std::map<Lines, std::size_t> indexes;
  for (const Change* change : changes) {
    const std::size_t index = indexes.try_emplace(key_of(*change), groups.size()).first->second;
    groups.resize(indexes.size());
    groups[index].push_back(change);
  }
  return groups;
}

Lines places_of(const Change& change) {
  Lines places;
  for (const ChangePlace& place : change.places) places.push_back(place_text(place));
  return places;
}

// The changes that need a wildcard are listed with those that need another root.
Lines change_lines(const Inclusion& inclusion, Reach reach, std::size_t most_places) {
  std::vector<const Change*> changes;
  for (const Change& change : inclusion.changes) {
    const bool is_between = change.reach > Reach::main && change.reach < Reach::xsi_type;
    if ((is_between ? Reach::other_root : change.reach) == reach) changes.push_back(&change);
  }
  Lines lines;
  for (const auto& group : grouped(changes, [](const Change& change) { return change.owners; })) {
    const std::string owners = enumerated(group[0]->owners, most_owners_named);
    if (most_places != 0) lines.push_back("  " + owners);
    for (const auto& alike : grouped(group, places_of)) {
      const Change& first = *alike[0];
      const Lines messages = messages_of(alike, most_places != all_places);
      if (most_places == 0) {
        lines.push_back(format("  {0}: {1} (at {2}{3})", owners, llvm::join(messages, "; "),
                               first.places[0].path, more_places(first, 1)));
        continue;
      }
      for (const std::string& message : messages) {
        lines.push_back("    " + first.places[0].path + ": " + message);
      }
      add_other_places(first, most_places, lines);
    }
  }
  return lines;
}

// Each doubt once, with its places.
Lines doubt_lines(const std::vector<Finding>& doubts, std::size_t most_places) {
  std::vector<Change> merged;
  std::map<std::string, std::size_t> indexes;
  for (const Finding& doubt : doubts) {
    const std::size_t index = indexes.try_emplace(doubt.message, merged.size()).first->second;
    if (index == merged.size()) merged.push_back({"", doubt.message});
    merged[index].places.push_back({doubt.path});
  }
  Lines lines;
  for (const Change& doubt : merged) {
    lines.push_back("  " + doubt.places[0].path + (most_places == 0 ? more_places(doubt, 1) : "") +
                    ": " + doubt.predicate);
    if (most_places != 0) add_other_places(doubt, most_places, lines);
  }
  return lines;
}

struct ReportSection {
  const char* heading;
  Lines lines;
};

std::vector<ReportSection> sections_of(const Diff& diff, std::size_t most_places, bool lists_all) {
  const Inclusion& losses = diff.old_in_new;
  const Inclusion& gains = diff.new_in_old;
  std::vector<ReportSection> sections{
      {"Breaking changes", change_lines(losses, Reach::main, most_places)},
      {"Breaking changes under other roots, or inside wildcards",
       change_lines(losses, Reach::other_root, most_places)},
      {"Not decided", doubt_lines(losses.doubts, most_places)},
      {"Compatible additions", change_lines(gains, Reach::main, most_places)},
      {"Compatible additions under other roots, or inside wildcards",
       change_lines(gains, Reach::other_root, most_places)}};
  if (gains.verdict == Verdict::unknown) {
    sections.push_back(
        {"Not decided, from the new schema to the old", doubt_lines(gains.doubts, most_places)});
  }
  if (lists_all) {
    sections.push_back({"Breaking changes for documents with xsi:type",
                        change_lines(losses, Reach::xsi_type, most_places)});
    sections.push_back({"Compatible additions for documents with xsi:type",
                        change_lines(gains, Reach::xsi_type, most_places)});
  }
  return sections;
}

std::size_t length_of(const std::vector<ReportSection>& sections) {
  std::size_t length = 0;
  for (const ReportSection& section : sections) length += section.lines.size();
  return length;
}

// The later lists give way first.
void cut_sections(std::vector<ReportSection>& sections) {
  std::size_t room = longest_report;
  for (ReportSection& section : sections) {
    const std::size_t most = &section == &sections.front()
                                 ? longest_breaking_list
                                 : std::max(room * 3 / 4, shortest_cut_list);
    const std::size_t length = section.lines.size();
    room -= std::min({room, length, most});
    if (length <= most + 1) continue;
    section.lines.resize(most);
    section.lines.push_back(format("  ... and {0} more", length - most));
  }
}

std::string lists_of(const Diff& diff, bool lists_all) {
  std::vector<ReportSection> sections;
  bool is_shortened = false;
  for (const std::size_t most_places : levels_of_detail) {
    sections = sections_of(diff, most_places, lists_all);
    if (lists_all || length_of(sections) <= longest_report) break;
    is_shortened = true;
    if (most_places == 0) cut_sections(sections);
  }
  std::string text;
  for (const auto& [heading, lines] : sections) {
    if (!lines.empty()) text += format("\n{0}:\n{1}\n", heading, llvm::join(lines, "\n"));
  }
  return is_shortened ? text + "\nThese lists are shortened; --all gives them whole.\n" : text;
}

std::string xsi_type_line(const Diff& diff) {
  const auto needs_type = [](const Change& change) { return change.reach == Reach::xsi_type; };
  Lines losses;
  for (const Change& change : llvm::make_filter_range(diff.old_in_new.changes, needs_type)) {
    const std::string message = change.message_at(change.places[0]);
    const bool has_owner =
        change.places[0].path.ends_with("']") && !message.starts_with("xsi:type");
    losses.push_back((has_owner ? change.owners[0] + ": " : "") +
                     llvm::StringRef(message).split(by_xsi_type()).first.str());
  }
  const auto gains = static_cast<std::size_t>(llvm::count_if(diff.new_in_old.changes, needs_type));
  const std::string additions = format("{0} compatible addition{1}", gains, gains == 1 ? "" : "s");
  if (losses.empty())
    return gains == 0 ? "" : "\nOnly with xsi:type: " + additions + " (see --all).\n";
  const std::size_t shown = std::min(losses.size(), most_xsi_type_examples);
  return format(
      "\nOnly with xsi:type: {0} breaking change{1} ({2}{3}){4}. --ignore-xsi-type leaves "
      "such documents out, and --all lists the changes.\n",
      losses.size(), losses.size() == 1 ? "" : "s",
      llvm::join(losses.begin(), losses.begin() + shown, "; "),
      shown < losses.size() ? "; ..." : "", gains == 0 ? "" : " and " + additions);
}

std::string show_witness(const char* which, const Inclusion& inclusion, const std::string& folder) {
  if (inclusion.witness.empty()) return "";
  const std::string heading = format("\n{0} document that only the {1} schema accepts",
                                     inclusion.is_smallest ? "The smallest" : "A", which);
  if (!folder.empty()) return format("{0}: {1}/only-{2}.xml\n", heading, folder, which);
  const auto [declaration, rest] = llvm::StringRef(inclusion.witness).split('\n');
  const llvm::StringRef body =
      (declaration.contains("standalone") ? llvm::StringRef(inclusion.witness) : rest).rtrim();
  if (body.count('\n') >= longest_shown_witness)
    return heading + " is long; --witnesses writes it.\n";
  return heading + ":\n  " + llvm::join(llvm::split(body, '\n'), "\n  ") + "\n";
}

// One entry for each place of each change.
void write_changes(llvm::json::OStream& json, const char* key, const Inclusion& inclusion,
                   Sense sense) {
  constexpr const char* reaches[] = {"main", "other-root", "wildcard", "wildcard", "xsi-type"};
  json.attributeArray(key, [&] {
    for (const Change& change : inclusion.changes) {
      const bool needs_hint = change.reach == Reach::xsi_type && sense == Sense::loss &&
                              !change.predicate.ends_with(by_xsi_type());
      const std::string owners = enumerated(change.owners, most_owners_named);
      for (const ChangePlace& place : change.places) {
        const std::string message = change.message_at(place) + (needs_hint ? by_xsi_type() : "");
        json.object([&] {
          json.attribute("path", json_text(place.path));
          json.attribute("message", json_text(with_flags(message)));
          json.attribute("cause", &change - inclusion.changes.data());
          json.attribute("in", json_text(owners));
          json.attribute("reach", reaches[static_cast<int>(change.reach)]);
        });
      }
    }
  });
}

void write_doubts(llvm::json::OStream& json, const char* key, const Inclusion& inclusion) {
  json.attributeArray(key, [&] {
    for (const Finding& finding : inclusion.doubts) {
      json.object([&] {
        json.attribute("path", json_text(finding.path));
        json.attribute("message", json_text(with_flags(finding.message)));
      });
    }
  });
}

}  // namespace

std::string diff_as_text(const Diff& diff, const DiffReportOptions& options) {
  std::string text = format("{0}: {1}\n", name_of(diff.relation()), headline(diff));
  for (const std::string& note : diff.old_in_new.notes) text += "note: " + note + "\n";
  text += lists_of(diff, options.lists_all);
  if (!options.lists_all) text += xsi_type_line(diff);
  return for_terminal(with_flags(text)) +
         show_witness("old", diff.old_in_new, options.witness_folder) +
         show_witness("new", diff.new_in_old, options.witness_folder);
}

std::string diff_as_json(const Diff& diff) {
  return json_object([&](llvm::json::OStream& json) {
    const Verdict verdict = diff.old_in_new.verdict;
    json.attribute("relation", name_of(diff.relation()));
    json.attribute("compatible", verdict == Verdict::unknown ? llvm::json::Value(nullptr)
                                                             : verdict == Verdict::holds);
    write_changes(json, "changes", diff.old_in_new, Sense::loss);
    write_doubts(json, "undecided", diff.old_in_new);
    if (diff.new_in_old.verdict == Verdict::unknown)
      write_doubts(json, "undecided_reverse", diff.new_in_old);
    if (!diff.old_in_new.witness.empty())
      json.attribute("only_old", json_text(diff.old_in_new.witness));
    if (!diff.new_in_old.witness.empty())
      json.attribute("only_new", json_text(diff.new_in_old.witness));
    write_changes(json, "additions", diff.new_in_old, Sense::gain);
    json.attributeArray("notes", [&] {
      for (const std::string& note : diff.old_in_new.notes) json.value(json_text(with_flags(note)));
    });
  });
}

}  // namespace hedge::compiler
