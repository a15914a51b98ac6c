%start Program
%left "or"
%left "and"
%left "==" "!=" "<" "<=" ">" ">="
%left "+" "-"
%left "*" "/" "%"
%right "not"
%%
Program: | Statements ;
Statements: Statement | Statements Statement ;
Block: "{" "}" | "{" Statements "}" ;
Statement: "fn" "Name" "(" ")" Block | "fn" "Name" "(" Names ")" Block
         | "let" "Name" "=" Expr ";" | Expr "=" Expr ";"
         | "if" Expr Block | "if" Expr Block "else" Block
         | "while" Expr Block | "for" "Name" "in" Expr Block
         | "return" ";" | "return" Expr ";" | "break" ";" | "continue" ";" | Expr ";" ;
Names: "Name" | Names "," "Name" ;
Exprs: Expr | Exprs "," Expr ;
Expr: Term | "not" Expr | "-" Expr %prec "not"
    | Expr "*" Expr | Expr "/" Expr | Expr "%" Expr | Expr "+" Expr | Expr "-" Expr
    | Expr "==" Expr | Expr "!=" Expr | Expr "<" Expr | Expr "<=" Expr | Expr ">" Expr
    | Expr ">=" Expr | Expr "and" Expr | Expr "or" Expr ;
Term: "nil" | "true" | "false" | "Number" | "Text" | "Name" | "(" Expr ")"
    | "[" "]" | "[" Exprs "]" | Term "(" ")" | Term "(" Exprs ")" | Term "[" Expr "]"
    | Term "." "Name" ;
