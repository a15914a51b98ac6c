//! Records of 16 keyword options in any order.

use peers::options::Server;
use perm_lr::perm_grammar;

pub fn parse(input: &str) -> Vec<Server<'_>> {
    config::parse(input).unwrap()
}

perm_grammar! {
    grammar config;

    skip r"[ \t\r\n]+";
    token Word = "[a-z][a-z0-9.-]*";
    token Digits = "[0-9]+";

    rule Servers -> Vec<Server<'input>> { servers:Server* => servers }

    rule Server -> Server<'input> {
        "server" "{" <<
               "host" host:Word
            || "port" port:Number
            || "user" user:Word
            || "group" group:Word
            || "root" root:Word
            || "index" index:Word
            || "workers" workers:Number
            || "backlog" backlog:Number
            || "timeout" timeout:Number
            || "retries" retries:Number
            || "keepalive" keepalive:Number
            || "buffer" buffer:Number
            || "protocol" protocol:Word
            || "charset" charset:Word
            || "log" log:Word
            || "weight" weight:Number
        >> "}" => Server {
            host, port, user, group, root, index, workers, backlog,
            timeout, retries, keepalive, buffer, protocol, charset, log, weight,
        },
    }

    rule Number -> u32 { digits:Digits => digits.parse()? }
}
