// V8 sizes its heap for a machine that it has to itself: left alone, it holds 100 MB for 25 MB of objects. These
// flags are read at each collection, so they work when set this late. They come before any code is loaded, because V8
// refuses cached code that was made under other flags.
import { setFlagsFromString } from 'node:v8';

setFlagsFromString('--semi-space-growth-factor=1');
setFlagsFromString('--heap-growing-percent=25');
// A young generation this small is collected sooner than other threads can be woken to help.
setFlagsFromString('--no-parallel-scavenge');
