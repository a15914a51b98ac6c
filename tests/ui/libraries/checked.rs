#![deny(deprecated)]

use perm_lr::perm_grammar;

perm_grammar! {
    #[max_depth = 5]
    library signature<T>(table: T);
    pub skip " ";
    library again;
}
perm_grammar! {
    library broken;
    pub token Open = "(";
    pub rule List[T] { T Nowhere }
}
perm_grammar! { library ambiguous; pub rule Sum { Sum "+" Sum, "1" } }
perm_grammar! {
    library types;
    token Word = "[a-z]+";
    pub rule Length -> u8 { word:Word => word.lenght()? }
    pub rule Unknown[T] -> Nowhere<T> { value:T => value }
    rule Unused { "u" }
}

// The library has said what is wrong with it, and its importer adds nothing.
perm_grammar! { grammar importer; import broken::List; rule Start { List["a"] } }

fn main() {
    _ = importer::parse("");
}
