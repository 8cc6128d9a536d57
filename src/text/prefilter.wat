;; The loops of prefilter.ts, which removes the lines of a file that cannot match before they are decoded. They handle
;; 16 bytes per instruction. For each chunk of the file, the caller runs `clear`, marks at least one byte in each line
;; to keep, and runs `sift` to copy those lines. $end is always the length of the chunk, except in $lineNumbers.
;; The build compiles this file into prefilter.compiled.ts.
(module
  ;; The chunk is at address 0 and has at most 0x40000 bytes. The loops may read a little past its end.
  ;; The memory is fixed at 10 pages of 64 KiB.
  (memory (export "memory") 10 10)
  ;; The address of the marks: a bitmap with one bit for each byte of the chunk.
  (global $marks i32 (i32.const 0x41000))
  ;; The address to which `sift` copies the lines that it keeps.
  (global $kept (export "keptStart") i32 (i32.const 0x50000))

  ;; Whether the bytes before $end are all ASCII, and none is NUL.
  (func (export "isPlain") (param $end i32) (result i32)
    (local $at i32) (local $least v128)
    ;; As a signed number, a byte that is NUL or not ASCII is at most 0. $least keeps the minimum of each lane.
    (local.set $least (i8x16.splat (i32.const 1)))
    (block $done
      (loop $next
        (br_if $done (i32.gt_u (i32.add (local.get $at) (i32.const 16)) (local.get $end)))
        (local.set $least (i8x16.min_s (local.get $least) (v128.load (local.get $at))))
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (br $next)))
    ;; Test the minimums, and the last bytes, which are fewer than 16.
    (i32.eqz
      (i32.or
        (i8x16.bitmask (i8x16.le_s (local.get $least) (v128.const i64x2 0 0)))
        (i32.and
          (i8x16.bitmask (i8x16.le_s (v128.load (local.get $at)) (v128.const i64x2 0 0)))
          (call $lowBits (i32.sub (local.get $end) (local.get $at)))))))

  ;; A mask of the lowest $count bits.
  (func $lowBits (param $count i32) (result i32)
    (i32.sub (i32.shl (i32.const 1) (local.get $count)) (i32.const 1)))

  ;; Removes all marks.
  (func (export "clear") (param $end i32)
    (memory.fill (global.get $marks) (i32.const 0) (i32.add (i32.shr_u (local.get $end) (i32.const 3)) (i32.const 16))))

  ;; Marks one byte.
  (func $markAt (export "markAt") (param $at i32)
    (local $place i32)
    (local.set $place (i32.add (global.get $marks) (i32.shr_u (local.get $at) (i32.const 3))))
    (i32.store8 (local.get $place)
      (i32.or (i32.load8_u (local.get $place)) (i32.shl (i32.const 1) (i32.and (local.get $at) (i32.const 7))))))

  ;; Marks each byte that is not ASCII, and each position where a search text may start. Three bytes of that text, A, B
  ;; and C, are compared: position p is marked if the byte at p + $offsetA is $byteA, and likewise for B and C.
  ;; $caseMask is OR-ed into the chunk's bytes before they are compared. It is 0x20 to ignore case, and otherwise 0.
  (func (export "mark") (param $end i32) (param $caseMask i32)
      (param $offsetA i32) (param $byteA i32) (param $offsetB i32) (param $byteB i32) (param $offsetC i32) (param $byteC i32)
    (local $at i32) (local $atA i32) (local $atB i32) (local $place i32) (local $found v128)
    (local $caseMasks v128) (local $a v128) (local $b v128) (local $c v128)
    (local.set $caseMasks (i8x16.splat (local.get $caseMask)))
    (local.set $a (i8x16.splat (local.get $byteA)))
    (local.set $b (i8x16.splat (local.get $byteB)))
    (local.set $c (i8x16.splat (local.get $byteC)))
    (loop $next
      ;; Skip each block of 64 bytes that is ASCII and has no position where both A and B match. That is most blocks.
      ;; A match and a non-ASCII byte both set the top bit of a byte in $found, and `bitmask` collects those bits.
      (loop $skip
        (local.set $atA (i32.add (local.get $at) (local.get $offsetA)))
        (local.set $atB (i32.add (local.get $at) (local.get $offsetB)))
        (local.set $found
          (v128.or
            (v128.or
              (v128.or (v128.load (local.get $at))
                (v128.and
                  (i8x16.eq (local.get $a) (v128.or (local.get $caseMasks) (v128.load (local.get $atA))))
                  (i8x16.eq (local.get $b) (v128.or (local.get $caseMasks) (v128.load (local.get $atB))))))
              (v128.or (v128.load offset=16 (local.get $at))
                (v128.and
                  (i8x16.eq (local.get $a) (v128.or (local.get $caseMasks) (v128.load offset=16 (local.get $atA))))
                  (i8x16.eq (local.get $b) (v128.or (local.get $caseMasks) (v128.load offset=16 (local.get $atB)))))))
            (v128.or
              (v128.or (v128.load offset=32 (local.get $at))
                (v128.and
                  (i8x16.eq (local.get $a) (v128.or (local.get $caseMasks) (v128.load offset=32 (local.get $atA))))
                  (i8x16.eq (local.get $b) (v128.or (local.get $caseMasks) (v128.load offset=32 (local.get $atB))))))
              (v128.or (v128.load offset=48 (local.get $at))
                (v128.and
                  (i8x16.eq (local.get $a) (v128.or (local.get $caseMasks) (v128.load offset=48 (local.get $atA))))
                  (i8x16.eq (local.get $b) (v128.or (local.get $caseMasks) (v128.load offset=48 (local.get $atB)))))))))
        (if (i32.eqz (i8x16.bitmask (local.get $found)))
          (then
            (br_if $skip (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end)))
            (return))))
      ;; Test all three bytes in this block, 16 positions at a time.
      (loop $block
        (local.set $found
          (v128.and
            (v128.and
              (i8x16.eq (local.get $a) (v128.or (local.get $caseMasks) (v128.load (i32.add (local.get $at) (local.get $offsetA)))))
              (i8x16.eq (local.get $b) (v128.or (local.get $caseMasks) (v128.load (i32.add (local.get $at) (local.get $offsetB))))))
            (i8x16.eq (local.get $c) (v128.or (local.get $caseMasks) (v128.load (i32.add (local.get $at) (local.get $offsetC)))))))
        ;; Add the chunk's own top bits, so that the bytes that are not ASCII are marked too.
        (local.set $found (v128.or (local.get $found) (v128.load (local.get $at))))
        (if (i8x16.bitmask (local.get $found))
          (then
            (local.set $place (i32.add (global.get $marks) (i32.shr_u (local.get $at) (i32.const 3))))
            (i32.store16 (local.get $place) (i32.or (i32.load16_u (local.get $place)) (i8x16.bitmask (local.get $found))))))
        (br_if $block (i32.and (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 63))))
      (br_if $next (i32.lt_u (local.get $at) (local.get $end)))))

  ;; Marks each byte that is not ASCII in the block of 64 bytes at $at.
  (func $markNonAscii (param $at i32)
    (local $place i32)
    (loop $next
      (local.set $place (i32.add (global.get $marks) (i32.shr_u (local.get $at) (i32.const 3))))
      (i32.store16 (local.get $place) (i32.or (i32.load16_u (local.get $place)) (i8x16.bitmask (v128.load (local.get $at)))))
      (br_if $next (i32.and (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 63)))))

  ;; Marks each byte that is not ASCII, and the first byte of each line that has more than $limit bytes.
  (func (export "markLong") (param $end i32) (param $limit i32)
    ;; $at is the current block of 64 bytes, and $start is where the current line starts.
    (local $at i32) (local $start i32) (local $stop i32) (local $ends i64)
    (local $lf v128) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $lf (i8x16.splat (i32.const 10)))
    (loop $next
      (local.set $a (v128.load (local.get $at)))
      (local.set $b (v128.load offset=16 (local.get $at)))
      (local.set $c (v128.load offset=32 (local.get $at)))
      (local.set $d (v128.load offset=48 (local.get $at)))
      (if (i8x16.bitmask (v128.or (v128.or (local.get $a) (local.get $b)) (v128.or (local.get $c) (local.get $d))))
        (then (call $markNonAscii (local.get $at))))
      ;; One bit for each LF of the block.
      (local.set $ends
        (i64.or
          (i64.extend_i32_u
            (i32.or
              (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $lf)))
              (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $lf))) (i32.const 16))))
          (i64.shl
            (i64.extend_i32_u
              (i32.or
                (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $lf)))
                (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $lf))) (i32.const 16))))
            (i64.const 32))))
      (loop $line
        ;; $stop is the next LF. If the block has no more LFs, `ctz` returns 64, so $stop is the end of the block.
        (local.set $stop (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $ends)))))
        (if (i32.gt_s (i32.sub (local.get $stop) (local.get $start)) (local.get $limit))
          (then (call $markAt (local.get $start))))
        ;; Go on to the block's next line, but only if the limit is below 64. With a higher limit, a line that lies
        ;; wholly inside the block cannot be too long.
        (if (i32.lt_u (local.get $limit) (i32.const 64))
          (then
            (if (i64.ne (local.get $ends) (i64.const 0))
              (then
                (local.set $start (i32.add (local.get $stop) (i32.const 1)))
                (local.set $ends (i64.and (local.get $ends) (i64.sub (local.get $ends) (i64.const 1))))
                (br $line))))))
      ;; If $ends still has an LF, the next line starts after the last one.
      (local.set $start
        (select
          (local.get $start)
          (i32.sub (i32.add (local.get $at) (i32.const 64)) (i32.wrap_i64 (i64.clz (local.get $ends))))
          (i64.eqz (local.get $ends))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end)))))

  ;; The first marked offset at or after $at, or $end if there is none.
  (func $nextMark (param $at i32) (param $end i32) (result i32)
    (local $bits i64)
    (loop $next
      (local.set $bits
        (i64.shr_u
          (i64.load (i32.add (global.get $marks) (i32.shr_u (local.get $at) (i32.const 3))))
          (i64.extend_i32_u (i32.and (local.get $at) (i32.const 7)))))
      (if (i64.eqz (local.get $bits))
        (then
          (local.set $at (i32.add (i32.and (local.get $at) (i32.const -8)) (i32.const 64)))
          (br_if $next (i32.lt_u (local.get $at) (local.get $end))))))
    (call $min (local.get $end) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $bits))))))

  (func $min (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.lt_u (local.get $a) (local.get $b))))

  ;; The offset after the last LF before $at, or $start if there is none.
  (func $lineStart (param $start i32) (param $at i32) (result i32)
    (loop $back
      (if (i32.gt_u (local.get $at) (local.get $start))
        (then
          (if (i32.ne (i32.load8_u (i32.sub (local.get $at) (i32.const 1))) (i32.const 10))
            (then
              (local.set $at (i32.sub (local.get $at) (i32.const 1)))
              (br $back))))))
    (local.get $at))

  ;; The offset after the first LF at or after $at, or $end if there is none.
  (func $lineEnd (param $at i32) (param $end i32) (result i32)
    (local $bits i32)
    (loop $next
      (local.set $bits (i8x16.bitmask (i8x16.eq (v128.load (local.get $at)) (i8x16.splat (i32.const 10)))))
      (if (i32.eqz (local.get $bits))
        (then (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))))
    (call $min (local.get $end) (i32.add (i32.add (local.get $at) (i32.ctz (local.get $bits))) (i32.const 1))))

  ;; Counts the line ends between $at and $end: one for each LF, and one for each CR with no LF after it.
  (func $lineNumbers (param $at i32) (param $end i32) (result i32)
    (local $count i32) (local $bits i32) (local $lf v128) (local $cr v128)
    (local.set $lf (i8x16.splat (i32.const 10)))
    (local.set $cr (i8x16.splat (i32.const 13)))
    (loop $next
      (local.set $bits
        (i8x16.bitmask
          (v128.or
            (i8x16.eq (v128.load (local.get $at)) (local.get $lf))
            (v128.andnot
              (i8x16.eq (v128.load (local.get $at)) (local.get $cr))
              (i8x16.eq (v128.load offset=1 (local.get $at)) (local.get $lf))))))
      (if (i32.le_u (i32.add (local.get $at) (i32.const 16)) (local.get $end))
        (then
          (local.set $count (i32.add (local.get $count) (i32.popcnt (local.get $bits))))
          (local.set $at (i32.add (local.get $at) (i32.const 16)))
          (br $next))))
    (i32.add (local.get $count)
      (i32.popcnt (i32.and (local.get $bits) (call $lowBits (i32.sub (local.get $end) (local.get $at)))))))

  ;; Copies each line that has a mark to $kept. If $numbered, it writes an LF for each line that it skips on the way,
  ;; so that line numbers stay right. Returns the address where the copy ends.
  (func (export "sift") (param $end i32) (param $numbered i32) (result i32)
    (local $at i32) (local $out i32) (local $mark i32) (local $from i32) (local $count i32)
    (local.set $out (global.get $kept))
    (block $done
      (loop $next
        (local.set $mark (call $nextMark (local.get $at) (local.get $end)))
        (br_if $done (i32.eq (local.get $mark) (local.get $end)))
        (local.set $from (call $lineStart (local.get $at) (local.get $mark)))
        (if (local.get $numbered)
          (then
            (local.set $count (call $lineNumbers (local.get $at) (local.get $from)))
            (memory.fill (local.get $out) (i32.const 10) (local.get $count))
            (local.set $out (i32.add (local.get $out) (local.get $count)))))
        (local.set $at (call $lineEnd (local.get $mark) (local.get $end)))
        (local.set $count (i32.sub (local.get $at) (local.get $from)))
        (memory.copy (local.get $out) (local.get $from) (local.get $count))
        (local.set $out (i32.add (local.get $out) (local.get $count)))
        (br $next)))
    (local.get $out)))
