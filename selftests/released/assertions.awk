# SPDX-License-Identifier: GPL-2.0
#
# Reads a header of the release, and prints static assertions that each constant, struct
# and field equals its twin whose name starts with "old_". A field named "reserved" is
# free for new uses.

BEGIN {
	print "#define KEPT(same, what) _Static_assert(same, \"changed: \" what);"
	print "#define SAME_NUMBER(n) KEPT((n) == (old_##n), #n)"
	print "#define SAME_STRING(s) KEPT(!__builtin_strcmp(s, old_##s), #s)"
	print "#define SAME_SIZE(s) KEPT(sizeof(struct s) == sizeof(struct old_##s) && \\"
	print "	__alignof__(struct s) == __alignof__(struct old_##s), \"struct \" #s)"
	print "#define TYPE(s, f) __typeof__(&((struct s *)0)->f)"
	print "#define SAME_FIELD(s, f) KEPT( \\"
	print "	__builtin_offsetof(struct s, f) == __builtin_offsetof(struct old_##s, f) && \\"
	print "	__builtin_types_compatible_p(TYPE(s, f), TYPE(old_##s, f)), #s \".\" #f)"
}

function assert(what)
{
	print what
	asserted++
}

/^#define CONSET_/ { assert(($3 ~ /^"/ ? "SAME_STRING(" : "SAME_NUMBER(") $2 ")") }
/^\tCONSET_[A-Z_]* = / { assert("SAME_NUMBER(" $1 ")") }
/^struct conset_[a-z_]* \{/ { struct = $2; assert("SAME_SIZE(" struct ")"); next }
/^};/ { struct = "" }

struct && sub(/[[;].*/, "") {
	sub(/.*[ \t*]/, "")
	if ($0 != "reserved")
		assert("SAME_FIELD(" struct ", " $0 ")")
}

END {
	if (!asserted)
		print "#error nothing to compare in " FILENAME
}
