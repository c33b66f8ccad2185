// Runs one C function on symbols. Integers, indices and pointers are worked out; floating-point values become terms.
// Calls are inlined, and loops unrolled where their tests are known. machine.cpp has variables, calls.cpp calls,
// loops.cpp the other loops, tables.cpp indices that depend on the inputs, library.cpp math.h, switch.cpp `switch`,
// demands.cpp assertions, bit_fields.cpp where compilers differ on those; expressions.cpp and statements.cpp the rest.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "frontend/c/arithmetic.hpp"
#include "frontend/c/declarations.hpp"
#include "frontend/c/memory.hpp"
#include "frontend/c/unit.hpp"
#include "frontend/syntax/limits.hpp"
#include "frontend/translation/writer.hpp"

namespace fpcert::frontend::c {

class Linker;
struct Module;
struct Symbol;

// What the functions of a file share.
struct Environment {
  const Unit& unit;
  const Declarations& declarations;
  Types& types;
  const Limits& limits;
  const Module& module;
};

// Unrolling did not bring this loop to an end, as it cannot one that only a `break` on the inputs leaves.
struct Unending : std::exception {
  explicit Unending(const Node* node) : loop(node) {}
  const Node* loop;
};

struct LoopParts {
  const Node *test, *step, *body;  // the first two may be null
};
LoopParts parts_of(const Node& loop);

// One of the ways in which a function can be run. attempts.cpp chooses among them.
struct Attempt {
  Linker* linker = nullptr;  // without one, no other file is seen
  bool steady = false;       // a static variable that nothing changes is a constant, unless the precondition names it
  std::set<const Node*> rolled = {};  // these loops are not unrolled, even where their tests are known
  Guards distrusted = {};             // a range that rests on one of these settles nothing
};

class Machine {
 public:
  Machine(const Environment& environment, const Node& function, const Attempt& attempt);

  translation::Terms terms;
  Memory memory;

  // For the precondition, which is read before the function is run.
  [[nodiscard]] const std::vector<Pointer>& parameters() const { return parameters_; }
  // The object of a global or static variable.
  Pointer persistent(const Node& declaration);
  // In linking.cpp: the same for a variable at file scope, which another file may define; and for those that this file
  // does not declare, by name.
  Pointer global(const Node& declaration);
  std::optional<Pointer> foreign_global(const std::string& name);
  std::optional<Pointer> foreign_static(const std::string& label, const std::string& name);
  // In state.cpp: a copy of the cell's object as it is when the program starts; nothing if no file here defines it.
  std::optional<Pointer> first_values(Cell cell);
  // The function's own file, and then the others that were used.
  [[nodiscard]] const std::vector<const Module*>& linked() const { return linked_; }

  // Gives the object that holds the result, if the function has one. Throws a Refusal, or Unending.
  std::optional<Pointer> run();
  [[nodiscard]] bool took_steady() const { return !steady_.empty(); }
  // The functions that were taken for the C library's.
  [[nodiscard]] const std::set<std::string>& library_calls() const { return library_calls_; }
  [[nodiscard]] Guards guards_lost_to(TermId result) const { return arithmetic_.guards_lost_to(result); }
  // The result, where no demand has failed. One that rests on other than the `ranged` inputs is assumed instead.
  TermId under_demands(TermId result, const std::set<TermId>& ranged, translation::Remarks& remarks);
  // In assumptions.cpp: what the run took for granted, for a program with these inputs.
  void add_remarks(const std::set<TermId>& inputs, translation::Remarks& remarks);

 private:
  struct Frame {
    std::map<std::string, Pointer> variables;  // by id
    Pointer result;
  };
  struct Task {
    // Test and Step are of a loop that is unrolled, and Repeat ends the trip of one that is not. Leave ends a scope,
    // and Switched is where a `break` in a `switch` goes.
    enum class Kind : std::uint8_t { Run, Test, Step, Repeat, Leave, Switched };
    Kind kind;
    const Node* node;
  };
  using Agenda = std::vector<Task>;  // what is left to do; the next is last
  struct Access {
    Cell cell;
    bool writes;
    std::size_t calls;  // the depth at which it was made
  };
  using Action = std::function<void()>;
  using Path = std::function<void(Agenda&)>;
  enum class Exit : std::uint8_t { None, Left, Returned };  // how a trip ends
  // A loop that is not unrolled, and what its latest trial trip found.
  struct Rolled {
    const Node* node = nullptr;
    bool flagged = false;  // whether FPCore's loop tests `done`, an Exit, instead of C's test
    Pointer done;
    std::size_t existing = 0, mark = 0, arms = 0;  // the objects before it; the trial and the arms of the trip
    std::map<Cell, Value> first;                   // the cells that it writes, and what they held before it
    std::set<Cell> written;
    std::set<Exit> exits;
    std::map<Cell, TermId> variables;
    Value truth;
  };

  // The values from `low` on, up to the next such, go to a statement of a `switch`; past the last if they have no
  // label.
  struct Cases {
    mpz_class low;
    std::size_t entry;
  };
  // What must hold at one place in the code, whenever a run comes there.
  struct Demand {
    Pointer failed;  // a cell that says whether it has failed so far
    Position position;
    std::string fault;
    std::set<TermId> finite = {};  // if any, it asks only that these be finite
  };

  // Does `action`, which counts as work and depth, and gives any Obstacle the place of `node`.
  void at(const Node& node, const Action& action);
  void point_at(std::size_t offset);
  [[nodiscard]] std::string placed(const std::string& words) const;
  // A number that cannot be translated stops only the outputs that depend on it. Anything else throws an Obstacle.
  Value unknown(const Type& type, const std::string& words);
  void spend(std::int64_t steps);
  void count_unrolling();
  // The terms from `first` on were only a trial.
  void discard_terms(TermId first);
  const Type& type_of(const Node& node) { return environment_.types.of(node.type); }
  const Type& pointee_of(const Node& node) { return environment_.types.named(type_of(node).pointee); }

  void require_no_hazard(const std::string& name) const;
  void require_callable(const std::string& name) const;
  void make_constant(const Pointer& object, const Node& initialiser);
  Pointer compound_literal(const Node& node);
  Pointer variable(const Node& reference);
  void declare(const Node& declaration, bool jumped_over = false);
  void initialise_union(const Pointer& target, const Type& type, const Node* list);
  void initialise(const Pointer& target, const Type& type, const Node* initialiser);
  void forget(const Pointer& variable);
  Value load(const Pointer& source, const Type& type);
  void store(const Pointer& target, const Type& type, const Value& value);
  void note(Cell cell, bool writes);
  // C fixes no order among these, so they are refused if the order could matter.
  void unordered(std::size_t count, const std::function<void(std::size_t)>& evaluate);
  std::vector<Value> values_of(const Node& node, std::size_t first);
  void branch(const Value& truth, const Action& first, const Action& second);
  void require_apart();

  Value call(const Node& node);
  void take_own_library(const std::string& name, const Node& function);
  std::vector<Pointer> bind(const Node& function, const std::vector<Value>& arguments);
  void enter(const Node& function, const std::vector<Pointer>& parameters, const Pointer& result);

  void within(const Symbol& symbol, const Action& action);
  [[nodiscard]] bool is_at_home(std::size_t offset) const;
  Pointer create_persistent(const Node& declaration, Origin origin);
  Pointer persistent_in(const Symbol& symbol);
  const Type& completed_type(const Node& array);
  std::optional<Value> call_elsewhere(const std::string& name, const Node& node);

  Value library_call(const std::string& name, const Node& node);
  std::optional<Value> special_call(const std::string& name, const Node& node);
  [[nodiscard]] bool copies_bits(const Node& call);

  Demand& demand(const Value& truth, const std::string& fault);
  void demand_finite(TermId value);

  Pointer moved(const Pointer& pointer, const Value& steps, const Type& element);
  Pointer subscripted(Pointer pointer, const Type& element);
  Value look_up(const Pointer& source, const std::function<Value(Cell)>& read);

  void write_anywhere(const Pointer& target, const Type& type, const Value& value);

  Value value(const Node& node);
  Value compute(const Node& node);
  Pointer address(const Node& node);
  Pointer locate(const Node& node);
  Pointer member(const Node& node);
  const Type::Field* field_of(const Node& node);
  const Type& stored_type(const Node& place);
  std::optional<Value> reinterpreted(const Node& place);
  std::optional<translation::IntegerRange> agreed_range(const Node& operand);
  void require_agreed(const Node& operation, const std::vector<Value>& values);
  Value statement_value(const Node& node);
  Value floating_literal(const Node& node);
  Value size_of(const Node& node);
  std::optional<Value> array_length(const Node& division);
  Value cast(const Node& node);
  Value unary(const Node& node);
  Value binary(const Node& node);
  Value logical(const Node& node);
  Value short_circuit(const Node& node, const Value& left);
  Value assign(const Node& node);
  Value update(const Value& old, const std::string& sign, const Value& operand, const Type& type, const Type& working);
  Value choose(const Node& node);
  void point_at_operator(const Node& node);

  void carry_out(Agenda agenda);
  void start(const Node& statement, Agenda& agenda);
  void start_if(const Node& statement, Agenda& agenda);
  void start_switch(const Node& statement, Agenda& agenda);
  std::vector<Cases> cases_of(std::span<const Node> statements, const translation::IntegerRange& range);
  void dispatch(const Node& statement, const Value& selector, std::span<const Cases> cases, Agenda& agenda);
  void test(const Node& loop, Agenda& agenda);
  void jump(const Node& statement, Agenda& agenda);
  void unwind(unsigned jumps, Agenda& agenda);
  void fork(const Value& truth, Agenda& agenda, const Path& first, const Path& second);
  void leave(const Node& scope);
  Value truth_of_test(const Node& loop);

  void roll(const Node& node, Agenda& agenda);
  std::map<Cell, Value> try_trip(Rolled& loop);
  void run_body(const Node& loop);
  void end_trip(Exit exit);
  Value loop_variable(Rolled& loop, Cell cell, const Value& first);
  void close_loop(Rolled& loop, const std::map<Cell, Value>& next);

  Environment environment_;  // of the file whose code is running
  const Attempt& attempt_;
  Linker* linker_;
  std::vector<const Module*> linked_;
  std::map<std::string, std::pair<const Module*, const Node*>> shared_;  // the declaration that stands for each global
  const Node& function_;
  Arithmetic arithmetic_;
  std::vector<Rolled*> trips_;    // the loops whose trips are being tried; the innermost is last
  const Node* forked_ = nullptr;  // the innermost unrolled loop that has gone on in one arm of a branch
  std::vector<Pointer> parameters_;
  std::map<const Node*, Pointer> persistent_;
  const Node* initialising_ = nullptr;  // the constant whose initialiser is being read
  std::set<std::string> library_calls_;
  std::set<std::string> own_library_;  // the functions of math.h that were taken from a body, and may be built in
  std::set<Cell> integers_read_;
  bool takes_steady_ = false;
  std::set<std::string> steady_;         // the static variables that were taken as constants
  std::set<std::int32_t> finite_lines_;  // those that test for a NaN or an infinity
  std::deque<Demand> demands_;
  std::map<std::tuple<const Unit*, std::size_t, std::string>, Demand*> demand_at_;  // by offset and fault
  std::deque<Frame> frames_;
  std::vector<Access> accesses_;  // kept while an expression whose order is open is being evaluated
  int watchers_ = 0, depth_ = 0;
  std::size_t offset_ = 0;
  std::int64_t work_ = 0, unrolled_ = 0;
};

// Whether it is one of the functions of math.h that are translated.
bool is_library_function(const std::string& name);
// Whether it is one of those that IEEE 754 defines exactly, and that processors therefore have.
bool may_be_an_instruction(const std::string& name);

constexpr const char* kReinterprets =
    "this reinterprets the bits of a floating-point number, which is not supported: use `ldexp`, `fabs` or `copysign`, "
    "or move it to the caller";

// Says what the node is, and that it is not supported.
Obstacle unsupported(const Node& node);
Obstacle unsupported(const Type& type);

}  // namespace fpcert::frontend::c
