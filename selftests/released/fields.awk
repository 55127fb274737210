# SPDX-License-Identifier: GPL-2.0
#
# Reads one JSON object a line, and prints the path and type of each field, as in
# ".latency_ns.p50 number".

function type_of(token)
{
	if (token ~ /^"/)
		return "string"
	if (token ~ /^-?[0-9]/)
		return "number"
	if (token == "true" || token == "false")
		return "boolean"
	return token == "{" ? "object" : token == "[" ? "array" : token
}

{
	rest = $0
	depth = 0
	path = ""
	while (match(rest, /"([^"\\]|\\.)*" *:?|[][{}]|[-+.0-9A-Za-z]+/)) {
		token = substr(rest, RSTART, RLENGTH)
		rest = substr(rest, RSTART + RLENGTH)
		if (sub(/" *:$/, "", token)) {
			path = parent[depth] "." substr(token, 2)
		} else if (token == "}" || token == "]") {
			path = parent[depth--]
		} else {
			if (depth)
				print path, type_of(token)
			if (token == "{" || token == "[")
				parent[++depth] = path
		}
	}
}
