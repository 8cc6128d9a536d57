/**
 * A test that every runtime must pass. The script runs in bash, in an empty folder. There, `treetell` runs the
 * command on that runtime and prints its exit code unless that is 0. `"${RUN[@]}"` runs the runtime itself, and
 * `$RUNTIME` is its name.
 */
export interface Case {
  readonly name: string
  readonly script: string
  /** The expected lines of stdout and stderr together. */
  readonly prints: ReadonlyArray<string> | RegExp
  readonly onDeno?: ReadonlyArray<string>
  readonly needsTwoCores?: boolean
}

const SMALL_TREE = String.raw`mkdir -p t/sub; printf 'one\ntwo\n' >t/a; printf '\xff\xfet\0w\0o\0' >t/sub/b; printf 'café\n' >t/c`

const LARGE_TREE = String.raw`for d in {10..49}; do mkdir -p t/$d; for f in {100..199}; do printf 'file %s\nneedle %s\n' $d $f >t/$d/$f; done; done`

/** Makes a name that is not UTF-8, and the name that it decodes to, which has U+FFFD for the bad byte. */
const NOT_UTF8_TREE = String.raw`mkdir -p t/$'d\xfe'; echo stray >t/$'a\xff'; echo twin >t/$'a\xef\xbf\xbd'; echo deep >t/$'d\xfe'/f; echo plain >t/z`

const DENO_ERROR = "the name is not UTF-8, which Deno cannot handle (Node and Bun can)"

export const cases: ReadonlyArray<Case> = [
  {
    name: "the README's example",
    script: `mkdir -p src/empty; touch src/a; "\${RUN[@]}" "$EXAMPLE" || echo "exit $?"`,
    prints: ["2 src", "0 src/empty"]
  },
  {
    name: "count, find, first-line, long-lines and sizes",
    script: `${SMALL_TREE}; treetell count t; treetell find two t; treetell first-line -r t; treetell long-lines --longer-than 3 t; treetell sizes -r t`,
    prints: [
      "3\tt",
      "1\tt/sub",
      "t/a",
      "t/sub/b",
      "t/a\tone",
      "t/c\tcafé",
      "t/sub/b\ttwo",
      "0\tt/a",
      "1\tt/c",
      "0\tt/sub/b",
      "6\tt/c",
      "8\tt/a",
      "8\tt/sub/b"
    ]
  },
  {
    name: "standard input, and an error",
    script: "echo piped | treetell first-line -; treetell count missing",
    prints: ["-\tpiped", "treetell: missing: no such file or directory", "exit 2"]
  },
  {
    name: "clean",
    script: `mkdir -p t/{old,kept}/node_modules/x; echo '{}' | tee t/{old,kept}/package{,-lock}.json t/{old,kept}/node_modules/.package-lock.json >/dev/null
      treetell clean t --exclude kept --yes >log 2>&1; grep ^exit log; ls -d t/*/node_modules`,
    prints: ["t/kept/node_modules"]
  },
  {
    name: "watch",
    script: `mkdir -p in/sub out; echo one >in/a; echo two >in/sub/b
      treetell watch in --once --interval 50ms --exec cat --move-to out; find in out -type f | sort`,
    prints: ["one", "in/a", "two", "in/sub/b", "out/a", "out/sub/b"]
  },
  {
    name: "the output for 4,000 files is the same as on Node",
    script: `${LARGE_TREE}; for args in count "find 150" "first-line -r" "long-lines --longer-than 8" "sizes -r"; do
      treetell $args t >actual; "$NODE" "$BIN" $args t | cmp - actual && test $(wc -l <actual) -ge 40 && echo same; done`,
    prints: ["same", "same", "same", "same", "same"]
  },
  {
    name: "a worker thread starts",
    needsTwoCores: true,
    // The reader is slow, so that the run does not end before a thread has started.
    script: `${LARGE_TREE}; MARK=$PWD/mark treetell first-line -r t t t t | (for _ in {1..300}; do test -s mark || sleep 0.1; done; wc -l); cat mark`,
    prints: ["16000", "started"]
  },
  {
    name: "a name that is not UTF-8 hides no other file",
    script: String.raw`${NOT_UTF8_TREE}; treetell first-line -r t 2>errors | cut -f2; cat errors; treetell first-line t/$'a\xff' | cut -f2`,
    prints: ["twin", "stray", "deep", "plain", "stray"],
    onDeno: [
      "twin",
      "plain",
      "exit 2",
      `treetell: t/a\uFFFD: ${DENO_ERROR}`,
      `treetell: t/d\uFFFD: ${DENO_ERROR}`,
      `treetell: t/a\\xff: ${DENO_ERROR}`,
      "exit 2"
    ]
  },
  {
    name: "watch does not confuse a name that is not UTF-8 with its decoded form",
    script: `${NOT_UTF8_TREE}; treetell watch t --once --interval 50ms --move-to out >log 2>&1; grep -ac Deno log; cat $(find out -type f) | sort; find t -type f | wc -l`,
    prints: ["0", "deep", "plain", "stray", "twin", "0"],
    onDeno: ["2", "plain", "twin", "2"]
  },
  {
    name: "a named pipe, whose writer comes late, or writes nothing, or writes much",
    script: `mkfifo p; write() { timeout 60 sh -c "$1" & }
      write 'sleep 2; echo late >p'; treetell first-line p
      write ': >p'; treetell find text p
      write 'seq 200000 >p'; treetell find 200000 p
      treetell first-line <(echo unnamed) | cut -f2`,
    prints: ["p\tlate", "exit 1", "p", "unnamed"]
  },
  {
    name: "a signal ends the wait for a pipe",
    // The writer signals once its `open` returns, which means that the reader has opened the pipe.
    script: `mkfifo p; "\${RUN[@]}" "$BIN" first-line p & reader=$!
      timeout 60 sh -c 'exec 3>p; kill $0; exec sleep 60' $reader >/dev/null 2>&1 & writer=$!
      wait $reader; echo $?; kill $writer`,
    prints: /^(130|143)\n$/
  },
  {
    name: "the code cache is reused, and is separate from Node's",
    script: `export XDG_CACHE_HOME=$PWD/cache; mkdir t; treetell count t; ls -i cache/treetell >before
      treetell count t; ls -i cache/treetell | cmp - before; ls cache/treetell | sed -E "s/^count-\${RUNTIME#node}-?[0-9.]+$/its own/"`,
    prints: ["0\tt", "0\tt", "its own"]
  }
]
