%start Value
%%
Value: "null" | "true" | "false" | "Integer" | "Float" | Text
     | "[" "]" | "[" Values "]" | "{" "}" | "{" Members "}" ;
Values: Value | Values "," Value ;
Members: Member | Members "," Member ;
Member: Text ":" Value ;
Text: "String" ;
