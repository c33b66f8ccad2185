// Lays out the findings. Whatever is shown as proved is the checker's own wording or figure.
#include "cli/report/page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/qualifiers.hpp"
#include "cli/report/html.hpp"
#include "cli/report/style.hpp"
#include "cli/requirement.hpp"
#include "cli/summary.hpp"
#include "cli/terminal.hpp"

namespace fpcert::cli {
namespace {

using checker::ClaimKind;
using checker::Verdict;

constexpr std::string_view kLegend =
    "<p class=\"aside\">Each program is run twice on the same inputs: over the real numbers, and in floating point. "
    "The <b>error</b> is the difference between the two results. The <b>bound</b> is proved for every input in the "
    "domain, under the stated assumptions. The <b>witness</b> is one input at which the checker computed the error, "
    "so the worst error lies between the two. The <b>margin</b> is the required bound divided by the proved one. This "
    "page is not itself a proof: <code>fpcert check</code> repeats the "
    "verification.</p>\n";

constexpr std::string_view kSpecLegend =
    "<p class=\"aside\">In a claim <b>against spec</b>, the error is measured from the specification instead. Its "
    "parts "
    "are the <b>approximation</b>, by which the formula differs from the specification over the real numbers, and the "
    "<b>roundoff</b>. The two may be greatest at different inputs, so the bound can be less than their sum.</p>\n";

std::string title_of(const Entry& entry) {
  const std::string& name = entry.finding.verdict.name;
  return html_text(name.empty() ? entry.finding.file : name, 120);
}

std::string status_of(const Entry& entry) {
  const Verdict& verdict = entry.finding.verdict;
  if (verdict.accepted) return "<span class=\"status\">verified</span>";
  const char* word = !entry.is_certificate                    ? "not certified"
                     : verdict.cause == checker::Cause::Stale ? "stale"
                                                              : "rejected";
  return fmt::format("<span class=\"status fails\">{}</span>", word);
}

const char* kind_of(const Verdict& verdict) {
  switch (verdict.kind) {
    case ClaimKind::AbsError: return "absolute error";
    case ClaimKind::RelError: return "relative error";
    case ClaimKind::UlpError: return "error in ulps";
    default: return "range";
  }
}

std::string bound_of(const Verdict& verdict) {
  const std::string upper = checker::decimal(verdict.claimed.upper, true, verdict.digits);
  return verdict.kind == ClaimKind::Range
             ? fmt::format("[{}, {}]", checker::decimal(verdict.claimed.lower, false, verdict.digits), upper)
             : upper;
}

std::string attained_of(const Verdict& verdict) {
  return verdict.attained ? checker::decimal(*verdict.attained, false) : "&ndash;";
}

std::string ratio_of(const Verdict& verdict) {
  if (!verdict.attained || *verdict.attained == 0) return "&ndash;";
  const mpq_class ratio = verdict.claimed.upper / *verdict.attained;
  return ratio < 1000 ? fmt::format("{:.3f}", ratio.get_d()) : checker::decimal(ratio, true);
}

std::string overview_of(const Page& page) {
  const auto faults =
      std::ranges::count(page.entries, false, [](const Entry& e) { return e.finding.verdict.accepted; });
  const auto verified = std::ssize(page.entries) - faults;
  const std::string count = fmt::format("{} certificate{} verified", verified, verified == 1 ? " is" : "s are");
  std::string html = faults == 0 ? "<p class=\"outcome\">Everything holds: " + count + ".</p>\n"
                                 : fmt::format("<p class=\"outcome fails\">The check fails: {} problem{}; {}.</p>\n",
                                               faults, faults == 1 ? "" : "s", count);
  html += "<p>Checked by fpcert " + html_text(page.version) + " as this page was written. ";
  std::string sources;
  for (const std::string& path : page.sources)
    sources += (sources.empty() ? "<code>" : ", <code>") + html_text(path) + "</code>";
  html += sources.empty() ? "No source was given, so this page does not show that the certificates are current."
                          : "The certificates were compared with " + sources + ".";
  for (const std::string& condition : page.conditions) html += "</p>\n<p>" + html_text(condition, 1000);
  html +=
      "</p>\n<table><thead><tr><th>Program</th><th>Status</th><th>Claim</th><th>Bound</th><th>Witness</th>"
      "<th>Ratio</th><th>Required</th><th>Margin</th></tr></thead>\n";
  for (std::size_t i = 0; i < page.entries.size(); ++i) {
    const Entry& entry = page.entries[i];
    const Verdict& verdict = entry.finding.verdict;
    html +=
        fmt::format("<tr><td><a href=\"#entry-{}\">{}</a></td><td>{}</td>", i + 1, title_of(entry), status_of(entry));
    if (verdict.accepted || entry.required) {
      for (const std::string& cell :
           {kind_of(verdict) + html_text(in_words(verdict.qualifiers)), bound_of(verdict), attained_of(verdict),
            ratio_of(verdict), entry.required ? required_text(*entry.required) : "&ndash;",
            entry.required ? html_text(margin_of(verdict, *entry.required)) : "&ndash;"}) {
        html += "<td class=\"number\">" + cell + "</td>";
      }
    } else {
      html += "<td colspan=\"6\"></td>";
    }
    html += "</tr>\n";
  }
  const auto has_parts = [](const Entry& e) { return e.finding.verdict.accepted && e.finding.verdict.parts; };
  html += "</table>\n" + std::string(kLegend);
  return html.append(std::ranges::any_of(page.entries, has_parts) ? kSpecLegend : "");
}

std::string definition(std::string_view term, const std::string& markup) {
  return markup.empty() ? "" : fmt::format("<dt>{}</dt><dd>{}</dd>\n", term, markup);
}

// The checker's statement is a headline, and then lines of the form "  label: words". The claim rests on them, so
// none is cut.
std::string definitions_of(const std::vector<std::string>& statement, const Illustration& illustration) {
  std::string html;
  for (std::size_t i = 1; i < statement.size(); ++i) {
    const std::string& line = statement[i];
    const std::size_t start = line.find_first_not_of(' '), colon = line.find(':');
    if (colon == std::string::npos) continue;
    const std::string label = line.substr(start, colon - start);
    const std::string words =
        html_text(line.substr(std::min(line.find_first_not_of(' ', colon + 1), line.size())), line.size());
    if (label == "program" && !illustration.listing.empty()) {
      html += definition(label, "<pre>" + illustration.listing + "</pre>");
    } else if (label == "witness" && !illustration.witness.empty()) {
      html += definition(label, illustration.witness);
    } else {
      html +=
          definition(html_text(label), label == "program" || label == "domain" || label == "callee" || label == "spec"
                                           ? "<code>" + words + "</code>"
                                           : words);
    }
  }
  return html;
}

std::string verified_body(const Entry& entry) {
  const Verdict& verdict = entry.finding.verdict;
  const std::vector<std::string>& statement = entry.illustration.statement;
  std::string html = fmt::format("<p class=\"claim\">For every input in the domain, {}.</p>\n",
                                 html_text(statement.at(0).substr(statement[0].find(' ') + 1)));
  if (verdict.attained) {
    html += fmt::format(
        "<div class=\"figures aside\"><div>Proved bound<b>{}</b></div><div>Error at the witness<b>{}</b></div>"
        "<div>Ratio<b>{}</b></div></div>\n",
        bound_of(verdict), attained_of(verdict), ratio_of(verdict));
  }
  if (verdict.parts) {
    html += fmt::format(
        "<div class=\"figures aside\"><div>Approximation<b>{}</b></div><div>Roundoff<b>{}</b></div></div>\n",
        checker::decimal(verdict.parts->second, true), checker::decimal(verdict.parts->first, true));
  }
  html += "<dl>\n" + definitions_of(statement, entry.illustration) + definition("source", entry.illustration.origin);
  html += definition("certificate", fmt::format("<code>{}</code>, a proof with {} {}", html_text(entry.finding.file),
                                                verdict.leaves, verdict.leaves == 1 ? "leaf" : "leaves"));
  return html + "</dl>\n<div class=\"estimates\"><h3>" + title_of(entry) + ": estimates, not part of the proof</h3>\n" +
         entry.illustration.estimates + "</div>\n";
}

std::string failed_body(const Entry& entry) {
  const Verdict& verdict = entry.finding.verdict;
  const std::string at = verdict.line == 0 ? "" : fmt::format(", line {}, column {}", verdict.line, verdict.column);
  return "<dl>\n" + definition("cause", "<b class=\"fails\">" + html_text(verdict.message, 700) + "</b>") +
         definition(entry.is_certificate ? "certificate" : "file",
                    "<code>" + html_text(entry.finding.file) + "</code>" + at) +
         "</dl>\n";
}

}  // namespace

std::string html_of(const Page& page) {
  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>Roundoff error report</title>\n<style>{}</style>\n</head>\n<body>\n<h1>Roundoff error report</h1>\n{}",
      kStyle, overview_of(page));
  for (std::size_t i = 0; i < page.entries.size(); ++i) {
    const Entry& entry = page.entries[i];
    html += fmt::format("<section id=\"entry-{}\">\n<h2>{} {}</h2>\n{}</section>\n", i + 1, title_of(entry),
                        status_of(entry), entry.finding.verdict.accepted ? verified_body(entry) : failed_body(entry));
  }
  return html + "</body>\n</html>\n";
}

}  // namespace fpcert::cli
