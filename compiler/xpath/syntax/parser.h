// A recursive-descent parser. The first error sticks: after it every token is the end, so each
// function returns at once, with a tree that nobody reads.
#pragma once

#include "compiler/xpath/syntax/syntax.h"
#include "compiler/xpath/syntax/tokens.h"

namespace hedge::compiler::xpath {

class Parser {
 public:
  Parser(const SourceText& source, const StaticContext& context);

  Expr expression();
  SequenceType sequence_type();
  // The first error, which may be that text is left.
  llvm::Error finish();

 private:
  struct Operator;

  // parser.cpp: tokens, names and errors.
  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool accept(std::string_view text);
  void expect(std::string_view text);
  void fail(const Token& token, std::string message, std::string_view code = "XPST0003");
  void fail_to_find(std::string_view wanted);
  void refuse_depth();
  void require_version_3(const Token& token);
  Location locate(std::size_t offset) const;
  std::string namespace_of(const Token& name, std::string_view default_uri);
  Name name(std::string_view default_uri);
  Expr start(ExprKind kind) const;
  void add(Expr& parent, Expr operand);
  Expr finished(Expr expr) const;
  Expr wrap(ExprKind kind, Expr operand);
  Expr pair(ExprKind kind, Expr left, Expr right);

  // parse_operators.cpp
  Expr single();
  Expr clauses(ExprKind kind);
  Expr conditional();
  const Operator* next_operator() const;
  Expr binary(int least_precedence);
  Expr balanced_union(std::vector<Expr>& parts, std::size_t first, std::size_t end);
  Expr type_operation(ExprKind kind, Expr operand);
  Expr arrow(Expr operand);
  Expr unary();

  // parse_paths.cpp
  Expr path();
  bool sees_start_of_step() const;
  bool sees_axis_step() const;
  Expr axis_step();
  Expr postfix();
  Expr lookup(Expr operand);
  void arguments(Expr& call);
  Expr primary();
  Expr literal();
  Expr enclosed(std::string_view open, std::string_view close);
  Expr named_function();
  Expr inline_function();
  Expr constructor(ExprKind kind, std::string_view close);

  // parse_types.cpp
  static bool is_kind_name(std::string_view word);
  bool sees_kind_test() const;
  SequenceType node_test(Axis axis);
  SequenceType kind_test();
  void name_and_annotation(SequenceType& test);
  SequenceType item_type();
  SequenceType function_type();
  SequenceType cast_target();
  Type schema_type(std::string_view code);

  const SourceText& source_;
  const StaticContext& context_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  unsigned nesting_ = 0;
  std::optional<Diagnostic> error_;

  // Counts a level of recursion while it lives.
  class Nested {
   public:
    explicit Nested(Parser& parser) : parser_(parser) {
      if (++parser.nesting_ > max_expression_depth) parser.refuse_depth();
    }
    ~Nested() { --parser_.nesting_; }

   private:
    Parser& parser_;
  };
};

}  // namespace hedge::compiler::xpath
