//! Snapshots of whole sessions.

use insta::assert_snapshot;

use super::{debug, transcript};

#[test]
fn stepping_both_ways() {
    let commands = "step; ; next 2; stepi 3; ; backi; back; back 9; backi 99; next; \
        break sum; continue; next 3; finish; next; back 2; restart";
    assert_snapshot!(debug("multiples.cm", commands));
}

#[test]
fn breakpoints_watches_and_a_fault() {
    let commands = "break 10 if a[i] > 20; watch total; watch table[2]; break endwhile1; info; \
        c; c; delete 1 4; c; c; locals; print 100 / k; c; back 2; print k; rc; rc; rc; delete; info";
    assert_snapshot!(debug("multiples.cm", commands));
}

#[test]
fn looking_around() {
    let commands = "break 10 if i == 2; continue; locals; globals; backtrace; stack; heap; \
        print a[i + 1] * 2 - -1; print s < 8 && !(n = 4); print 7 / 2 + 0.5; print fp[-1]; \
        info registers; up; print k; print I; down; list; ; list sum; asm; asm 25";
    assert_snapshot!(debug("multiples.cm", commands));
}

#[test]
fn mistakes_lose_nothing() {
    let commands = "step; stpe; ; re; total; frobnicate; print totl; print s; print sum; \
        print table[5]; print table + 1; print i[0]; print (1; print 1 2; print 'a; print; \
        break 99; break smu; break 22 when; break 22 if x; watch 1 + 2; delete 7; step 0; \
        locals 1; up; list 99; info all; help pad; break 22 if 1 / i; continue";
    assert_snapshot!(debug("multiples.cm", commands));
}

#[test]
fn help() {
    assert_snapshot!(debug(
        "multiples.cm",
        "help; help break; help p; help watch; help padd; help eof"
    ));
}

#[test]
fn a_watch_catches_a_store_past_the_end_of_another_array() {
    let commands = "watch victim; watch small; break clear; c; print a; c; c; c; c";
    assert_snapshot!(debug("overrun.cm", commands));
}

#[test]
fn sanitized_arrays_are_on_the_heap_and_start_unset() {
    let commands = "locals; print later + 1; next; continue; print a; stack; heap; up; print fresh";
    assert_snapshot!(debug("overrun.cm --sanitize", commands));
}

#[test]
fn a_deep_stack_is_folded() {
    assert_snapshot!(debug(
        "deep.cm",
        "continue; backtrace; backtrace 2; stack 2; up 999; print n"
    ));
}

#[test]
fn limits_stop_the_program_but_not_the_session() {
    let steps = debug("deep.cm --max-steps 50", "continue; info registers; back");
    let memory = debug("deep.cm --max-memory 1K", "continue; print n < 1000");
    let no_input = transcript("cmc debug tests/debugger/ask.cm", "next");
    assert_snapshot!(steps + &memory + &no_input);
}

#[test]
fn atomic() {
    let commands = "break 9 if i == 2; c; step; finish; watch m; c; locals; print m[1]; stack; c";
    assert_snapshot!(debug("grid.at", commands));
}

#[test]
fn pascal() {
    let commands = "next; watch amount; step; step; step; print X / 2; print count; stack; delete; \
        finish; next; globals; print not done and (calls <> 0); break halve; c; next 3; locals; c";
    assert_snapshot!(debug("halve.mpa", commands));
}

#[test]
fn caju() {
    let commands = "next; next 2; print nome; print nome = \"caju\" && letra == 'c'; \
        watch tabela; c; backtrace; print linha[i] / 2; stack; heap; delete; finish; next 2; \
        locals; print tabela; next; next";
    assert_snapshot!(debug("board.cj", commands));
}

#[test]
fn lcc() {
    let commands = "next 2; print name + \"!\"; watch grid; continue; locals; print m[0]; stack; \
        continue; continue; globals; heap; back; print grid; delete; continue";
    assert_snapshot!(debug("words.lcc", commands));
}

#[test]
fn assembly() {
    let commands = "step 2; stepi 2; step; backtrace; stack; print fp[-1] * 2; finish; \
        watch gp[0]; continue; next 3; heap; locals; globals; break square; rc; rc; list; asm; \
        delete; continue";
    assert_snapshot!(transcript("cmvm --debug tests/debugger/square.vm", commands));
}

#[test]
fn typed_instructions() {
    let lines = "pushi 6; pushi 7 mul; pushi 0 div; pushii 1; undoo; undo; read atoi; twelve; \
        read atoi; 12; writei; alloc 2; heap; print sp[-2] + 1; list; restart; undo; help; help swap";
    assert_snapshot!(transcript("cmvm", lines));
}

#[test]
fn typed_labels_and_jumps() {
    let lines = "pushi 3 start; jump main; double:; pushl -1 pushi 2 mul storel -1 return; \
        main: pushg 0 pusha double call; main:; again: pushi 1 sub dup 1 writei; \
        dup 1 not jz again; jump nowhere; undo; forever: jump forever; stop; pushi 1; undo; pushi 1";
    assert_snapshot!(transcript("cmvm --max-steps 1000", lines));
}

#[test]
fn typed_instructions_follow_the_dialect() {
    let top = |options| transcript(options, "pushi 1 pushi 2 dup 2; print sp[-2]");
    assert!(top("cmvm").ends_with("sp[-2] = 2\n"));
    assert!(top("cmvm --dialect vms").ends_with("sp[-2] = 1\n"));
}

#[test]
fn strict_rules_hold_and_a_cut_string_is_warned_of_once() {
    let half = "x".repeat(60);
    let lines = format!("pushs \"{half}\" dup 1 concat; pushi 1; again: jump again");
    let printed = transcript("cmvm --strict", &lines);
    assert_eq!(printed.matches("warning[W0405]: line 1").count(), 1, "{printed}");
    assert!(printed.contains("the limit of 10000 steps"), "{printed}");
}
