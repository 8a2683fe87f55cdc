#include "tools/cli/following/boxes_file.h"

#include <gst/tag/tag.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "tools/cli/base/input.h"
#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/request/box.h"

namespace gaussianpsf::cli {
namespace {

constexpr std::array<std::string_view, 6> kColumns = {"id", "time", "x", "y", "width", "height"};
enum Column { kId, kTime, kX, kY, kWidth, kHeight };

struct Record {
  int line = 1;
  std::vector<std::string> cells = {""};
};

std::string Trimmed(std::string cell) {
  constexpr std::string_view kHardSpace = "\xc2\xa0";
  for (std::size_t at = 0; (at = cell.find(kHardSpace, at)) != std::string::npos;) {
    cell.replace(at, 2, " ");
  }
  return g_strstrip(cell.data());
}

// Without those that are empty.
std::vector<Record> Records(const std::string& text, char separator) {
  std::vector<Record> records(1);
  bool quoted = false;
  int line = 1;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    const bool ends_line = letter == '\n' || (letter == '\r' && text[at + 1] != '\n');
    std::string& cell = records.back().cells.back();
    line += ends_line ? 1 : 0;
    if (letter == '"' && quoted && text[at + 1] == '"') {
      cell += text[++at];
    } else if (letter == '"' && (quoted || Trimmed(cell).empty())) {
      quoted = !quoted;
    } else if (quoted || (letter != separator && !ends_line)) {
      cell += letter;
    } else if (ends_line) {
      records.push_back({line});
    } else {
      records.back().cells.emplace_back();
    }
  }
  if (quoted) records.back().cells = {"\""};  // So that the rest is not taken for a note.
  for (Record& record : records) {
    std::ranges::transform(record.cells, record.cells.begin(), Trimmed);
  }
  std::erase_if(records, [](const Record& record) {
    return std::ranges::all_of(record.cells, &std::string::empty);
  });
  return records;
}

bool NamesColumn(const std::string& cell, std::string_view column) {
  return g_ascii_strcasecmp(cell.c_str(), column.data()) == 0;
}

bool IsHeader(const Record& record) {
  return std::ranges::all_of(kColumns, [&](std::string_view column) {
    return std::ranges::any_of(record.cells,
                               [&](const std::string& cell) { return NamesColumn(cell, column); });
  });
}

// The rows under one header.
class Table {
 public:
  Table(std::string path, char separator, const Record& header)
      : path_(std::move(path)), separator_(separator), width_(header.cells.size()) {
    for (std::size_t i = 0; i < kColumns.size(); ++i) {
      const auto names = [&](const std::string& cell) { return NamesColumn(cell, kColumns[i]); };
      places_[i] = std::ranges::find_if(header.cells, names) - header.cells.begin();
      if (std::ranges::count_if(header.cells, names) > 1) {
        Refuse(header, header.cells[places_[i]], "names two columns");
      }
    }
  }

  void Add(Record record) {
    for (std::size_t i = width_; i < record.cells.size(); ++i) {
      if (!record.cells[i].empty()) Refuse(record, record.cells[i], "is under no column");
    }
    const std::string first = record.cells[0];
    record.cells.resize(width_);
    for (std::size_t i = 0; i < kColumns.size(); ++i) {
      if (record.cells[places_[i]].empty()) {
        Refuse(record, first, "begins a row with no " + std::string(kColumns[i]));
      }
    }
    const Waypoint row{
        Number(record, kTime),
        {Number(record, kX), Number(record, kY), Number(record, kWidth), Number(record, kHeight)}};
    const auto [entry, is_new] = rows_.try_emplace(record.cells[places_[kId]]);
    // Its box would stop short of this row.
    if (is_new &&
        !folded_.insert(Ref<gchar>(g_utf8_casefold(entry->first.c_str(), -1)).get()).second) {
      Refuse(record, entry->first, "is an earlier id in another letter case");
    }
    const auto [known, added] = entry->second.emplace(std::round(row.time * 1000), row);
    if (known->second.box != row.box) {
      Refuse(record, entry->first, "has another box at this time already");
    }
  }

  // In the order of their ids, so that that of the rows counts for nothing.
  [[nodiscard]] Paths paths() const {
    Paths paths;
    for (const auto& [id, rows] : rows_) {
      paths.push_back({id});
      for (const auto& [milliseconds, row] : rows) {
        paths.back().rows.push_back({milliseconds / 1000, row.box});
      }
    }
    return paths;
  }

 private:
  [[noreturn]] void Refuse(const Record& record, const std::string& word,
                           const std::string& why) const {
    throw Failure(path_ + ", line " + std::to_string(record.line) + ": '" + word + "' " + why);
  }

  double Number(const Record& record, Column column) {
    const std::string& word = record.cells[places_[column]];
    std::string text = word;
    if (const std::size_t mark = text.find_first_of(".,"); mark != std::string::npos) {
      // The other mark would group thousands.
      if (decimal_mark_ == 0) decimal_mark_ = separator_ == ',' ? '.' : text[mark];
      if (text[mark] != decimal_mark_) {
        Refuse(record, word,
               std::string("is not clear, as this file's decimal mark is '") + decimal_mark_ + "'");
      }
      text[mark] = '.';
    }
    char* end = nullptr;
    double number = g_ascii_strtod(text.c_str(), &end);
    if (*end != '\0') number = column == kTime ? Seconds(text) : NAN;
    const std::array least = {0.0, 0.0, -kMost, -kMost, 1.0, 1.0};
    if (number >= least[column] && number <= kMost) return number;
    Refuse(record, word,
           column == kTime ? "is no time in seconds or [h:]m:s"
                           : "is no " + std::string(kColumns[column]) + " in pixels");
  }

  static constexpr double kMost = 1e7;

  std::string path_;
  char separator_;
  char decimal_mark_ = 0;
  std::size_t width_;
  std::array<std::size_t, kColumns.size()> places_ = {};
  std::map<std::string, std::map<double, Waypoint>> rows_;  // By id, and by milliseconds.
  std::set<std::string> folded_;
};

Paths Parse(const std::string& path, const std::string& text) {
  for (const char separator : {',', ';', '\t'}) {
    std::vector<Record> records = Records(text, separator);
    const auto header = std::ranges::find_if(records, IsHeader);
    if (header == records.end()) continue;
    Table table(path, separator, *header);
    for (const Record& record : std::span(header, records.end())) {
      if (record.cells != header->cells) table.Add(record);
    }
    return table.paths();
  }
  throw Failure(path + ": no line names the columns id, time, x, y, width and height");
}

}  // namespace

Paths ReadBoxesFile(const std::string& path, const Size& size) {
  constexpr std::uint64_t kMostBytes = 1 << 28;
  Input file(path);
  if (file.size() > kMostBytes) throw Failure(path + " is far too large for a boxes file");
  // The converter would take the last byte of UTF-16 for padding.
  const std::string bytes = std::string(AsText(file.Read(0, file.size()))) + '\n';
  if (Has(bytes, R"(^(?!\xff\xfe|\xfe\xff)[^\0]*+\0)")) throw Failure(path + " is not text");
  const Ref<gchar> text(
      gst_tag_freeform_string_to_utf8(bytes.data(), static_cast<gint>(bytes.size()), nullptr));
  Paths paths = Parse(path, Replaced(text ? text.get() : "", "\xef\xbb\xbf", ""));
  for (const Path& each : paths) {
    if (!Enters(each, size)) {
      throw Failure(path + ": '" + each.id + "' lies outside the picture, which is " + size.text());
    }
  }
  return paths;
}

std::string BoxesText(const Paths& paths) {
  std::string text = "id,time,x,y,width,height\n";
  for (const Path& path : paths) {
    const std::string id =
        Has(path.id, R"([,"\r\n])") ? '"' + Replaced(path.id, "\"", "\"\"") + '"' : path.id;
    for (const auto& [time, box] : path.rows) {
      text += Ref<gchar>(g_strdup_printf("%s,%.3f,%.0f,%.0f,%.0f,%.0f\n", id.c_str(), time,
                                         box.x + 0.0, box.y + 0.0, box.width, box.height))
                  .get();
    }
  }
  return text;
}

}  // namespace gaussianpsf::cli
