"""The optimal ascent from the pad: first guess, continuation and verification."""
