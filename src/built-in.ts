/* What the built-in targets need beyond `a2n/plugin`. It is not published, so names here may change. */

export {};
