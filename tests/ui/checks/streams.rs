use perm_lr::perm_grammar;

perm_grammar! {
    #[generate(stream)]
    grammar empty;
    rule Flags { << "a"? || "b"? >> }
    pub rule Line { "a"* ("\n" | EOF) => () }
}

perm_grammar! {
    #[generate(stream)]
    grammar mixed;
    rule File { Line* => () }
    pub rule Line { "a" "\n" => () }
}

fn main() {
    let _ = empty::stream().pull();
    let _ = mixed::stream_line();
    let _ = mixed::stream();
}
