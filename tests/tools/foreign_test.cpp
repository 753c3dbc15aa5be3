// Other programs' archives as they come, and names and times on their way through convert.
#include "tests/tools/sandbox.h"

namespace ssmar::tools {
namespace {

class Foreign : public Sandbox {
 protected:
  // The names in what `file` converts to.
  std::string names_from(const std::string& file, const std::string& options = "") {
    return sh("ssmar convert -f --codec store " + options + ' ' + file + " out.ssmar; ssmar list out.ssmar");
  }

  // Of empty members, with names as Python writes bytes. Host 0 is DOS, and 3 is Unix.
  void write_zip(const std::string& names, int host) {
    sh("python 'local = central = b\"\"\nfor name in [" + names +
       "]:\n"
       "  fields = struct.pack(\"<5H3I2H\", 10, 0, 0, 0, 33, 0, 0, 0, len(name), 0)\n"
       "  central += b\"PK\\1\\2\" + bytes([20, " +
       std::to_string(host) +
       "]) + fields + struct.pack(\"<3H2I\", 0, 0, 0, 0o100644 << 16, len(local)) + name\n"
       "  local += b\"PK\\3\\4\" + fields + name\n"
       "count = central.count(b\"PK\\1\\2\")\n"
       "open(\"a.zip\", \"wb\").write(local + central + b\"PK\\5\\6\" + struct.pack(\"<4H2IH\", 0, 0, count, "
       "count, len(central), len(local), 0))'");
  }
};

TEST_F(Foreign, TheStartOfAFileDecidesWhatItIs) {
  sh("echo a > inner; echo b > report; zip -q in.zip inner; ar rc a.ar report in.zip; tar cf a.tar report "
     "in.zip\n"
     "printf 'report\\nin.zip\\n' | cpio -o -H newc > a.cpio; cp report BZh91AY\\&SY; tar cf odd.tar BZh*; "
     "cat /bin/true in.zip > sfx");
  for (const std::string file : {"a.ar", "a.tar", "a.cpio"})
    EXPECT_EQ(names_from(file), "in.zip\nreport\n") << file;
  EXPECT_EQ(names_from("odd.tar"), "BZh91AY&SY\n");
  EXPECT_EQ(names_from("sfx"), "inner\n");
}

// Found by fuzzing.
TEST_F(Foreign, AnImpossibleLengthIsDamageAndNotWantOfMemory) {
  sh("ln -s a l; echo l | cpio -o -H odc > a.cpio; printf 00017777777 | dd of=a.cpio bs=1 seek=65 "
     "conv=notrunc");
  expect_exit(3, "ssmar convert a.cpio out.ssmar", {"a header is impossible"});
}

TEST_F(Foreign, NamesAreBytesInEveryFormat) {
  sh(R"(export LC_ALL=C.UTF-8; mkdir d; echo 1 > d/$'e\xcc\x81'; echo 2 > d/$'\xc3\xa9'; ln -s $'e\xcc\x81' d/link
        python3 -m zipfile -c python.zip d; gcab -c a.cab d/*; echo 3 > 'd/back\slash'; echo 4 > d/$'na\xefve'; echo 5 > d/😀
        zip -qry a.zip d; 7zz a -snl a.7z d; tar --posix -cf a.tar d; find d | cpio -o -H newc > a.cpio; pack d own; ssmar convert own own.zip
        python3 -m zipfile -t own.zip)");
  for (const std::string file : {"a.zip", "a.7z", "a.tar", "a.cpio", "own.zip"}) {
    sh("rm -rf out; ssmar convert -f --codec store " + file +
       " a.ssmar; ssmar unpack a.ssmar out; diff -r d out/d");
  }
  for (const std::string file : {"python.zip", "a.cab"}) {
    names_from(file);
    EXPECT_EQ(sh(R"(ssmar cat out.ssmar d/$'e\xcc\x81' d/$'\xc3\xa9')"), "1\n2\n") << file;
  }
}

TEST_F(Foreign, ABackslashSeparatesOnlyInAZipFromDos) {
  write_zip(R"(b"a\\b", b"c/d\\e", b"f\\")", 0);
  EXPECT_EQ(names_from("a.zip"), "a/b\nc/d/e\nf\n");
  write_zip(R"(b"a\\b", b"c/d\\e", b"f\\")", 3);
  EXPECT_EQ(names_from("a.zip"), "a\\\\b\nc/d\\\\e\nf\\\\\n");
  EXPECT_EQ(sh("ssmar list --json out.ssmar | jq -r .type | uniq"), "file\n");
}

TEST_F(Foreign, AnOldZipsNamesAreInTheEncodingThatIsNamed) {
  write_zip(R"(b"\x8f\xe0\x82")", 0);
  expect_exit(0, "ssmar convert a.zip a.ssmar", {"CP437 is a guess", "--name-encoding"});
  EXPECT_EQ(names_from("a.zip"), "Åαé\n");
  EXPECT_EQ(names_from("a.zip", "--name-encoding cp866"), "ПрВ\n");
  write_zip(R"(b"\x95\x5c\\\x83\x5c")", 0);
  EXPECT_EQ(names_from("a.zip", "--name-encoding 'Shift JIS'"), "表/ソ\n");
  write_zip(R"(b"\xd6\xd0", b"\xff")", 3);
  expect_exit(4, "ssmar convert -f --name-encoding GBK a.zip a.ssmar", {"is not in GBK"});
  EXPECT_EQ(sh("ssmar list a.ssmar"), "中\n\\xff\n");
  expect_exit(2, "ssmar convert -f --name-encoding klingon a.zip a.ssmar", {"--name-encoding"});
}

TEST_F(Foreign, TwoMembersOfOneNameAreNeverMergedInSilence) {
  for (const std::string names :
       {R"(b"a/b", b"a\\b")", R"(b"a", b"a")", R"(b"a", b"/a")", R"(b"a/b", b"a")"}) {
    write_zip(names, 0);
    expect_exit(4, "ssmar convert -f a.zip a.ssmar", {"name"});
  }
  expect_exit(0, "echo 1 > f; tar cf a.tar f; echo 2 > f; tar rf a.tar f; ssmar convert -f a.tar a.ssmar",
              {"f comes more than once"});
  craft_archive("twice", {{"f"}, {"/f"}});
  expect_exit(4, "ssmar convert twice b.tar", {"/f is left out"});
}

TEST_F(Foreign, AttributeNamesAndOldTimesSurviveATar) {
  if (run("mkdir d; touch d/f; setfattr -n 'user.a b=%41é' -v 0x0a00 d/f").status != 0)
    GTEST_SKIP() << "the file system has no attributes";
  sh("touch -d @-0.25 d/f; touch -d @-1500000000.123456789 d/g; touch -d @-1 d/h; pack d a; ssmar convert a "
     "ours.tar\n"
     "tar --posix --xattrs -cf gnu.tar d; mkdir gnu; tar --xattrs -xpf ours.tar -C gnu\n"
     "for tar in ours gnu; do ssmar convert $tar.tar $tar.ssmar; ssmar unpack $tar.ssmar from-$tar; done");
  for (const std::string copy : {"gnu", "from-ours", "from-gnu"}) {
    expect_same_tree("d", copy + "/d");
    EXPECT_EQ(sh("cd " + copy + "; getfattr -d d/f"), sh("getfattr -d d/f")) << copy;
  }
  EXPECT_EQ(sh(R"(python 'with tarfile.open("old.tar", "w") as tar:
    member = tarfile.TarInfo("f"); member.pax_headers = {"mtime": "-99999999999.5"}; tar.addfile(member)'
    ssmar convert old.tar 1.ssmar; ssmar convert 1.ssmar 2.tar; ssmar convert 2.tar 3.ssmar; ssmar list --json 3.ssmar | jq -c '[.mtime, .mtime_ns]')"),
            "[-100000000000,500000000]\n");
  expect_exit(4, "ssmar convert a a.zip",
              {"d/f: a zip cannot hold the attribute user.a b", "d/g: a zip cannot hold its time"});
}

TEST_F(Foreign, EveryFormatAndFilterOfLibarchiveIsRead) {
  sh(R"(mkdir d; seq 2000 > d/f; ln d/f d/hard; tar cf t d
        lzip < t > t.lz; xz --format=lzma < t > t.lzma; lz4 -c < t > t.lz4; compress -c < t > t.Z; bzip2 < t > t.bz2; cat t | zstd --long=29 > t.zst
        for kind in newc odc bin crc; do find d | cpio -o -H $kind | gzip > $kind.cpio.gz; done; genisoimage -quiet -R -graft-points d/=d > a.iso; gcab -cz a.cab d/*
        printf 'Name: a\nVersion: 1\nRelease: 1\nSummary: a\nLicense: a\nBuildArch: noarch\n%%description\n%%install\nmkdir -p %%buildroot; cp -a %s/d %%buildroot\n%%files\n/d\n' "$PWD" > a.spec
        rpmbuild --quiet --define "_topdir $PWD/rpm" -bb a.spec; mv rpm/RPMS/noarch/*.rpm a.rpm)");
  for (const std::string file : {"t.lz", "t.lzma", "t.lz4", "t.Z", "t.bz2", "t.zst", "newc.cpio.gz",
                                 "odc.cpio.gz", "bin.cpio.gz", "crc.cpio.gz", "a.iso", "a.cab", "a.rpm"}) {
    sh("rm -rf out; ssmar convert -f --codec store " + file +
       " a.ssmar; ssmar unpack a.ssmar out; diff -r d out/d");
  }
  sh("mkdir -p p/DEBIAN; printf 'Package: aa\\nVersion: 1\\nArchitecture: all\\nMaintainer: a\\nDescription: "
     "a\\n' > p/DEBIAN/control; dpkg-deb -Zgzip -b p a.deb");
  EXPECT_EQ(names_from("a.deb"), "control.tar.gz\ndata.tar.gz\ndebian-binary\n");
}

TEST_F(Foreign, ARarIsReadAndAVolumeOfOneIsNamedAsSuch) {
  const auto write_rar = [this](int flags) {
    sh(R"(python 'def block(kind, flags, body):
  rest = struct.pack("<BHH", kind, flags, 7 + len(body)) + body
  return struct.pack("<H", zlib.crc32(rest) & 0xffff) + rest
data = b"stored in a rar\n"
member = struct.pack("<IIBIIBBHI", len(data), len(data), 3, zlib.crc32(data), 33 << 16, 20, 0x30, 1, 0o100644) + b"f"
open("a.rar", "wb").write(b"Rar!\x1a\7\0" + block(0x73, int(sys.argv[1]), bytes(6)) + block(0x74, 0x8000, member) + data + block(0x7b, 0, b""))' )" +
       std::to_string(flags));
  };
  write_rar(0);
  EXPECT_EQ(sh("ssmar convert a.rar a.ssmar; ssmar cat a.ssmar f"), "stored in a rar\n");
  write_rar(1);
  expect_exit(1, "ssmar convert -f a.rar a.ssmar", {"one volume of many"});
}

TEST_F(Foreign, ABareCompressedFileIsOneMember) {
  sh("seq 999 > app.log; chmod 600 app.log; gzip -k app.log; xz -k app.log; bzip2 -k app.log; zstd app.log\n"
     "{ head -c 4096 /dev/zero; echo end; } > image; gzip -k image; : > empty; gzip -k empty; bzip2 -k "
     "empty");
  for (const std::string file :
       {"app.log.gz", "app.log.xz", "app.log.bz2", "app.log.zst", "image.gz", "empty.gz", "empty.bz2"}) {
    sh("f=" + file +
       "; ssmar convert -f --codec store $f a.ssmar; ssmar verify a.ssmar --against .; test $(ssmar list "
       "a.ssmar) = ${f%.*}");
  }
  expect_exit(1, "ssmar convert -f --max-size 100 app.log.gz a.ssmar", {"--max-size"});
  expect_exit(3, "head -c 500 app.log.gz > cut.gz; ssmar convert -f cut.gz a.ssmar", {"cut short"});
}

TEST_F(Foreign, AnEmptyZipALongCommentAndBytesAfterTheEndAreNoDamage) {
  sh(R"(python 'zipfile.ZipFile("empty.zip", "w").close()
with zipfile.ZipFile("long.zip", "w") as z: z.writestr("f", "a"); z.comment = b"PK\5\6" + b"c" * 65000'
        echo a > f; echo b > g; tar cf empty.tar -T /dev/null; { tar c f; tar c g; } > joined.tar
        { tar c f; echo signature; } > a.tar; { tar cz f; echo signature; } > a.tgz; { tar cJ f; echo signature; } > a.txz; { tar c f | zstd; echo signature; } > a.tzst)");
  EXPECT_EQ(
      names_from("empty.zip") + names_from("empty.tar") + names_from("long.zip") + names_from("joined.tar"),
      "f\nf\ng\n");
  for (const std::string file : {"a.tar", "a.tgz", "a.txz", "a.tzst"}) {
    expect_exit(0, "ssmar convert -f " + file + " a.ssmar; ssmar cat a.ssmar f | cmp - f",
                {"10 bytes after its end"});
  }
  for (const std::string members : {"f g", "f g h"}) {
    expect_exit(3,
                "cp f h; tar cf z.tar " + members +
                    "; dd if=/dev/zero of=z.tar seek=2 count=1 conv=notrunc; ssmar convert -f z.tar a.ssmar",
                {"damaged"});
  }
}

TEST_F(Foreign, AMethodThatIsLackingIsNamedAndIsNoDamage) {
  write_noise("noise", 30'000);
  sh("seq 9999 > f; 7zz a -tzip -mm=Deflate64 a.zip f; 7zz a -m0=Deflate64 a.7z f; 7zz a -mf=Swap2 swap.7z "
     "f\n"
     "7zz a -v10k v.7z noise; cat noise noise noise | tr a b > long; zip -0 -s 64k split.zip long; 7zz a -pa "
     "-mhe locked.7z f\n"
     "tar -M -L 20 -c -f m1.tar -f m2.tar noise");
  expect_exit(1, "ssmar convert a.zip a.ssmar", {"Deflate64"});
  expect_exit(1, "ssmar convert a.7z a.ssmar", {"Deflate64"});
  expect_exit(1, "ssmar convert swap.7z a.ssmar", {"Swap2"});
  expect_exit(1, "ssmar convert locked.7z a.ssmar", {"encrypted"});
  for (const std::string file : {"v.7z.001", "v.7z.002", "split.zip", "split.z01", "m2.tar"}) {
    expect_exit(1, "ssmar convert " + file + " a.ssmar", {"one volume of many"});
  }
  // libarchive says "unsupported" here too, but the table shows that the local header is damaged.
  expect_exit(
      3,
      "zip -q b.zip f; printf '\\x37' | dd of=b.zip bs=1 seek=8 conv=notrunc; ssmar convert b.zip a.ssmar");
}

// Each reading of the archive has a read of its first bytes.
TEST_F(Foreign, HardLinksGoToAZipInOnePass) {
  sh("mkdir d; seq 99 > d/0; for i in {1..200}; do ln d/0 d/$i; done; pack d a");
  sh(fault("read", 40, "", "/a") + "ssmar convert a a.zip; unzip -q a.zip -d out; diff -r d out/d");
  EXPECT_FALSE(fault_happened());
}

}  // namespace
}  // namespace ssmar::tools
