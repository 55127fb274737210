# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh sets $cache
#
# Gets packages of any Debian suite and architecture, whatever the machine itself runs. apt uses
# private package lists, since only root may update the system's lists.

keyring=/usr/share/keyrings/debian-archive-keyring.gpg
# Absolute, since packages are downloaded into the current folder.
given_sources=${CONSET_APT_SOURCES:+$(realpath -m -- "$CONSET_APT_SOURCES")}

# Takes a pattern for a suite, and prints where the machine's apt gets it.
configured_mirror()
{
	# shellcheck disable=SC2016 # apt's own variables
	apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' 'Component: main' |
		sed -nE "/ cdrom:/d; s/^$1 //p" | sed -n 1p | grep .
}

# Takes a suite. Prints a sources.list for it and its security updates, and for stable's backports.
debian_sources()
{
	local debian='(bookworm|trixie|forky)' mirror security

	# Other vendors name their suites after Debian's, but have no "-updates".
	mirror=$(configured_mirror "($debian|stable)-updates" || configured_mirror "$debian") ||
		mirror=http://deb.debian.org/debian
	security=$(configured_mirror "($debian|stable)-security") ||
		security=http://deb.debian.org/debian-security

	echo "deb [signed-by=$keyring] $mirror $1 main"
	echo "deb [signed-by=$keyring] $security $1-security main"
	[ "$1" != stable ] || echo "deb [signed-by=$keyring] $mirror $1-backports main"
}

# Takes a suite. Prints the user's sources.list without the other suites that the scripts use,
# whose newer packages would win.
given_sources_for()
{
	local others

	others=$(printf '%s\n' bookworm stable forky | grep -vx "$1" | paste -s -d '|')
	sed -E "/[[:space:]]($others)(-[a-z]+)*[[:space:]]/d" "$given_sources" 2>/dev/null ||
		die "CONSET_APT_SOURCES: cannot read '$given_sources'"
}

apt_tool()
{
	"$1" -c "$apt_dir/apt.conf" "${@:2}"
}

# Takes an architecture and a sources.list. apt is told that nothing is installed: an installed
# version may no longer be downloadable, and an unpacked program needs all of its libraries.
configure_apt()
{
	cat >"$apt_dir/apt.conf" <<-END
		#clear APT::Architectures;
		#clear APT::Default-Release;
		#clear APT::Update;
		APT::Architecture "$1";
		APT::Architectures { "$1"; };
		APT::Install-Recommends "false";
		APT::Sandbox::User "$(id -un)";
		Acquire::AllowReleaseInfoChange "true";
		Acquire::Languages "none";
		Acquire::Retries "3";
		Dir::Cache "$apt_dir";
		Dir::Cache::pkgcache "pkgcache.bin";
		Dir::Etc::Preferences "/dev/null";
		Dir::Etc::PreferencesParts "/dev/null";
		Dir::Etc::SourceList "$2";
		Dir::Etc::SourceParts "/dev/null";
		Dir::State::Lists "$apt_dir/lists";
		Dir::State::status "/dev/null";
	END
}

# Debian soon drops superseded kernels, so old lists name packages that are gone.
update_lists()
{
	[ -z "$(find "$apt_dir" -maxdepth 1 -name updated -mmin -60)" ] || return 0
	if apt_tool apt-get -qq --error-on=any update &>"$apt_dir/log"; then
		touch "$apt_dir/updated"
	else
		cat "$apt_dir/log" >&2
	fi
}

# Takes a suite and an architecture, which the functions below then use.
use_archive()
{
	local sources

	command -v apt-get >/dev/null ||
		die "no apt here to fetch Debian's packages; see \"Other systems\" in docs/vm.md"
	if [ -n "$given_sources" ]; then
		sources=$(given_sources_for "$1") || exit
	else
		[ -r "$keyring" ] || die "no $keyring: install debian-archive-keyring"
		sources=$(debian_sources "$1")
	fi

	apt_dir=$cache/apt/$2-$(digest "$sources")
	mkdir -p "$apt_dir/lists/partial"
	echo "$sources" >"$apt_dir/sources.list"
	configure_apt "$2" "$apt_dir/sources.list"
	update_lists
}

# Matches the exact name, since apt treats an unknown name as a regular expression.
is_offered()
{
	apt_tool apt-cache pkgnames "$1" | grep -Fx "$1" >/dev/null
}

# Prints the first dependency of package $1 that matches $2. apt puts a missing package in <>.
dependency()
{
	apt_tool apt-cache depends "$1" | sed -n 's/.*Depends: //p' |
		grep -E "$2" | sed -n 1p | grep .
}

# Prints these packages and all that they depend on.
with_dependencies()
{
	apt_tool apt-get --simulate install "$@" | awk '$1 == "Inst" { print $2 }' ||
		die "apt does not offer $*, or something that they depend on"
}

download()
{
	say "downloading $1${2:+ and $(($# - 1)) more} into $cache"
	apt_tool apt-get -qq download "$@" >&2 || die "could not download $*"
}

# Takes a package, and a pattern for the one file of it to print.
# tar stops once it has the file, so dpkg-deb may die of a broken pipe.
extract_file()
{
	download "$1"
	tar -xO --wildcards --occurrence "$2" < <(dpkg-deb --fsys-tarfile "$1"_*.deb 2>/dev/null)
	rm "$1"_*.deb
}

# Unpacks packages into the current folder, where lib is usr/lib, as on an installed system.
unpack()
{
	local package

	download "$@"
	mkdir -p usr/lib
	ln -sfn usr/lib lib
	for package; do
		dpkg-deb --fsys-tarfile "$package"_*.deb |
			tar -x --keep-directory-symlink --no-same-owner --exclude ./usr/share/doc
		rm "$package"_*.deb
	done
}
