// Elaborates the program again, from the user's source if there is one, and describes it at its witness.
#include "cli/report/estimates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/infix.hpp"
#include "cli/report/approximation.hpp"
#include "cli/report/contributors.hpp"
#include "cli/report/html.hpp"
#include "cli/report/plot.hpp"
#include "cli/report/run.hpp"
#include "cli/terminal.hpp"
#include "frontend/syntax/printer.hpp"
#include "generator/program/elaborate.hpp"
#include "generator/program/state.hpp"

namespace fpcert::cli {
namespace {

constexpr std::size_t kInputsShown = 12;
constexpr int kLinesShown = 24;
constexpr Real kMostHeadroom = 20;  // a bound any higher over the curves would flatten them

std::vector<std::string> lines_for(const frontend::Source& source, const frontend::Program& program) {
  std::optional<std::vector<std::string>> lines = infix_lines(source, program);
  if (!lines) return lines_of(frontend::pretty(source.syntax, program.item));
  lines->back().insert(0, "return ");
  for (std::string& line : *lines) line += ';';
  return *lines;
}

std::string listing_of(const frontend::Source& source) {
  std::string html;
  int lines = 0;
  for (const frontend::Program& program : source.programs) {
    for (const std::string& line : lines_for(source, program)) {
      if (++lines > kLinesShown) return html + "... (the certificate holds the rest)";
      html += html_text(line, 160) + "\n";
    }
  }
  return html;
}

std::string inputs_at(const generator::Graph& graph, const generator::Point& point, int digits) {
  std::string html;
  for (std::size_t i = 0; i < std::min(point.size(), kInputsShown); ++i) {
    html += fmt::format("{}<code>{}&nbsp;=&nbsp;{}</code>", i == 0 ? "" : ", ", html_text(graph.inputs.at(i).name, 40),
                        printed(generator::to_real(point[i], false), 'g', digits));
  }
  return point.size() > kInputsShown ? html + fmt::format(" and {} more", point.size() - kInputsShown) : html;
}

// A line of a C file, without its indentation.
std::string_view line_of(std::string_view text, int number) {
  for (int line = 1; line < number && !text.empty(); ++line) {
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  }
  text = text.substr(0, text.find_first_of("\r\n"));
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

std::string table_of(const std::vector<Contributor>& contributors, const SourceFile* file, const char* error,
                     const std::string& where) {
  if (contributors.empty()) return "<p>The model charges no rounding at " + where + ".</p>\n";
  std::string html = fmt::format(
      "<table class=\"shares\"><caption>What contributes most to the {} bound at {}</caption>\n"
      "<thead><tr><th colspan=\"2\">Share</th><th>Error</th><th>Subexpression</th>{}</tr></thead>\n",
      error, where, file != nullptr ? "<th>Line</th>" : "");
  for (const Contributor& one : contributors) {
    html += fmt::format(
        "<tr><td class=\"number\">{0:.1f}%</td><td class=\"bar\"><span style=\"width:{0:.1f}%\"></span></td>"
        "<td class=\"number\">{1}</td><td><code>{2}</code> <i>{3}</i></td>",
        one.percent, printed(one.error, 'e', 2), html_text(one.expression),
        one.remark.empty() ? "" : "&ndash; " + html_text(one.remark));
    if (file != nullptr) {
      html += fmt::format("<td>{}:{} <code>{}</code></td>", one.position.line, one.position.column,
                          html_text(line_of(file->source.original, one.position.line), 120));
    }
    html += "</tr>\n";
  }
  return html + "</table>\n";
}

std::string paragraph_on(const Parting& parting, const SourceFile* file) {
  std::string html = fmt::format("<p><b>At the witness the two runs part</b> at the {} <code>{}</code>", parting.kind,
                                 html_text(parting.expression));
  if (file != nullptr) {
    html += fmt::format(", on line {}: <code>{}</code>", parting.position.line,
                        html_text(line_of(file->source.original, parting.position.line), 120));
  }
  return html + ".</p>\n";
}

std::string caption_of(const Slices& slices, const Marks& marks, generator::Claim claim, const std::string& where) {
  const char* error = claim == generator::Claim::RelError   ? "relative error"
                      : claim == generator::Claim::UlpError ? "error in ulps"
                                                            : "absolute error";
  const bool is_signed = !slices.slices[0].approximations.empty();
  std::string html =
      fmt::format("{} {}, at {} values of {}.", is_signed ? "The signed" : "The model's bound on the", error,
                  slices.slices[0].errors.size(), slices.varying == 1 ? "the input" : "each input");
  if (is_signed) {
    html += " The curve is the approximation error, and the band around it is the model's bound on the roundoff.";
  }
  if (slices.varying > 1) {
    html += " Each panel moves one input and holds the others at " + where + ", so it shows one line of the domain.";
  }
  if (slices.slices.size() < slices.varying) {
    html += fmt::format(" Of {} inputs, these are the {} along which it changes most{}.", slices.varying,
                        slices.slices.size(),
                        slices.sampled < slices.varying ? fmt::format(" among the first {}", slices.sampled) : "");
  }
  const auto has_gap = [](const Slice& slice) { return !std::ranges::min(slice.errors); };
  if (std::ranges::any_of(slices.slices, has_gap)) {
    html += " At a gap, the precondition fails or the model has no value.";
  }
  html += " A peak between two samples does not show.";
  if (marks.bound)
    html += is_signed ? " The dashed lines are the proved bound." : " The dashed line is the proved bound.";
  if (!marks.bound && claim != generator::Claim::Range) html += " <b>The proved bound is far above this scale.</b>";
  if (marks.attained) html += " The dot is the true error at the witness.";
  return html;
}

// `sign` is that of the error at the witness, on a plot that shows signs.
std::string figure_of(const Slices& slices, const checker::Verdict& verdict, generator::Claim claim, Real sign,
                      const std::string& where) {
  Marks marks;
  const Real bound = generator::to_real(verdict.claimed.upper, true), highest = highest_of(slices.slices);
  if (claim != generator::Claim::Range && (highest == 0 || bound <= kMostHeadroom * highest)) {
    marks.bound = bound;
    if (verdict.attained) marks.attained = copysign(generator::to_real(*verdict.attained, false), sign);
  }
  const std::string svg = plot(slices.slices, marks);
  if (svg.empty()) return "<p>There is no plot: no input varies, or the model gives no error to draw.</p>\n";
  return "<figure>\n" + svg + "<figcaption>" + caption_of(slices, marks, claim, where) + "</figcaption></figure>\n";
}

}  // namespace

Illustration illustrate(const std::string& certificate, const checker::Verdict& verdict, const Origins& origins,
                        const frontend::Limits& limits) {
  Illustration result;
  result.statement = lines_of(verdict.message);
  try {
    const Subject subject = subject_of(certificate, limits);
    result.listing = listing_of(subject.source);
    result.statement = restated(result.statement, subject.source, subject.source.programs.at(0));
    const auto [file, program] = origins.find(subject).value_or(Origins::Origin{});
    const frontend::Source& source = file != nullptr ? file->source : subject.source;
    if (file != nullptr) {
      result.origin = fmt::format("<code>{}</code>, line {}", html_text(file->path),
                                  source.syntax[source.programs[program].item].position.line);
    }
    if (subject.options.assumptions.over_steps && generator::has_state(source, source.programs[program])) {
      result.estimates = figure_of_run(certificate, verdict, limits);
      return result;
    }
    const auto [graph, domain] = generator::elaborate(source, program, subject.options.assumptions, limits);
    if (subject.witness) result.witness = inputs_at(graph, *subject.witness, 17);

    const Slices slices = slices_of(graph, domain, subject.options, subject.witness);
    const std::string where = subject.witness ? "the witness" : "the worst input sampled";
    if (!subject.witness && !slices.centre.empty()) {
      result.estimates = "<p>The worst input sampled is " + inputs_at(graph, slices.centre, 7) + ".</p>\n";
    }
    const generator::NodeId parting =
        subject.witness ? generator::parting_at(graph, domain, *subject.witness, subject.readings) : generator::kNoNode;
    if (parting != generator::kNoNode)
      result.estimates += paragraph_on(parting_of(source.syntax, graph, parting), file);
    if (verdict.may_diverge) result.estimates += "<p><b>Caution:</b> " + std::string(kJumpCaution) + ".</p>\n";
    const std::optional<Parts> parts =
        Approximation(graph, subject.options).at(slices.centre, subject.witness ? subject.readings : slices.centre);
    if (parts) result.estimates += fmt::format("<p>At {}, {}.</p>\n", where, parts->in_words());
    if (subject.options.qualifiers.contains("contraction")) {
      result.estimates += "<p>Every product is counted as rounded, though a fused one adds no error.</p>\n";
    }
    result.estimates += table_of(top_contributors(source.syntax, graph, subject.options, slices.centre), file,
                                 shared_error(subject.options), where);
    result.estimates +=
        figure_of(slices, verdict, subject.options.claim, parts ? parts->approximation + parts->roundoff : 1, where);
  } catch (const std::exception& error) {
    result.estimates = "<p>There are none, which does not affect the claim: " + html_text(error.what()) + ".</p>\n";
  }
  return result;
}

}  // namespace fpcert::cli
