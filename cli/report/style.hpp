// The report's style sheet. No meaning rests on colour or on a background, since a printer may drop both.
#pragma once

#include <string_view>

namespace fpcert::cli {

inline constexpr std::string_view kStyle = R"css(
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 52rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.7em; margin: 0 0 .6em }
h2 { font-size: 1.25em; margin: 0 0 .4em }
h3 { font-size: 1em; margin: 0 0 .3em }
h2, h3, caption { break-after: avoid }
p { margin: .5em 0 }
a { color: inherit }
code, pre { font: .88em/1.4 ui-monospace, monospace }
pre { white-space: pre-wrap; margin: 0 }
i, dt, figcaption, th, .aside { color: #505a66 }
section { border-top: 2px solid #1b1f24; margin-top: 2.2em; padding-top: .7em }
table { border-collapse: collapse; width: 100%; margin: .6em 0 }
caption { text-align: left; padding-bottom: .2em }
th { font-weight: 600; font-size: .88em; white-space: nowrap }
th, td { text-align: left; vertical-align: baseline; padding: .22em .8em .22em 0; border-bottom: 1px solid #d8dde3 }
tr, figure, .shares, .figures, .outcome, .estimates { break-inside: avoid }
.number, .status { white-space: nowrap; font-variant-numeric: tabular-nums }
.shares .number, .shares .bar { width: 4em }
.bar span { display: block; border-top: .6em solid #2563a8 }
.status { font-weight: 600; color: #16652f }
h2 .status { font-size: .7em; border: 1.5px solid; border-radius: 3px; padding: .1em .45em; margin-left: .4em;
  vertical-align: middle }
.outcome { border: 2px solid; padding: .55em .9em; font-weight: 600; font-size: 1.1em; color: #16652f }
.fails { color: #b01818 }
.claim { font-size: 1.1em }
.claim::first-letter, dt::first-letter { text-transform: uppercase }
.figures { display: flex; flex-wrap: wrap; gap: .4em 2.5em; margin: .7em 0 }
.figures b { display: block; font-size: 1.25em; color: #1b1f24 }
dl { display: grid; grid-template-columns: 6.5em minmax(0, 1fr); gap: .15em .6em; margin: .6em 0; align-items: baseline }
dd { margin: 0 }
.estimates { border: 1px dashed #8893a0; padding: .7em .9em; margin-top: .9em }
figure { margin: .8em 0 0; display: flex; flex-wrap: wrap }
figcaption { font-size: .88em }
figcaption, .of-1 { width: 100% }
.of-2 { width: 50% }
.of-3 { width: 33.3% }
svg text { font-size: 11px; fill: #505a66 }
svg tspan { font-weight: 600; fill: #1b1f24 }
svg path { fill: none }
.grid { stroke: #e2e6ea }
.axis { stroke: #505a66 }
.curve { stroke: #2563a8; stroke-width: 1.6; stroke-linejoin: round; stroke-linecap: round }
svg .band { fill: #d5e3f3; stroke: #8893a0; stroke-width: .6; stroke-linejoin: round }
.bound { stroke: #1b1f24; stroke-dasharray: 6 4 }
.witness { fill: #d9730d; stroke: #1b1f24 }
@media screen and (max-width: 40rem) {
  .of-2, .of-3 { width: 100% }
  table { display: block; overflow-x: auto; overflow-wrap: normal }
}
@page { margin: 16mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt system-ui, sans-serif } }
@media print {
  body { font-size: 9pt; max-width: none; margin: 0; padding: 0 1px }
  a { text-decoration: none }
  section { break-inside: avoid }
}
)css";

}  // namespace fpcert::cli
