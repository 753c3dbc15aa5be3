#include "codec/content.h"

#include <gtest/gtest.h>

#include "codec/text/encoding.h"
#include "tests/codec/samples.h"

namespace ssmar::codec {
namespace {

using namespace std::string_literals;

Content kind_of_text(const std::string& text) { return classify(as_bytes(text)); }

TEST(Content, TellsHowTextWasSaved) {
  for (const std::string& text : {samples::prose(3000), samples::russian(3000), samples::chinese(3000)}) {
    EXPECT_EQ(kind_of_text(text), Content::kText);
    EXPECT_EQ(kind_of_text("\ufeff" + samples::with_crlf(text)), Content::kText);
    for (const std::string mark : {"", "\ufeff"}) {
      EXPECT_EQ(kind_of_text(samples::saved_as("UTF-16LE", mark + text)), Content::kUtf16Le);
      EXPECT_EQ(kind_of_text(samples::saved_as("UTF-16BE", mark + text)), Content::kUtf16Be);
    }
  }
  EXPECT_EQ(kind_of_text(samples::saved_as("WINDOWS-1251", samples::russian(3000))), Content::kWindows1251);
  EXPECT_EQ(kind_of_text(samples::saved_as("GBK", samples::chinese(3000))), Content::kGbk);
  EXPECT_EQ(kind_of_text(samples::saved_as("LATIN1", "Le café était déjà fermé.")), Content::kWindows1252);
}

TEST(Content, KnowsEachCommonEncodingFromAFewSentences) {
  const std::pair<std::string, std::vector<const char*>> cases[] = {
      {"Вчера вечером мы долго гуляли по старому городу и говорили о будущем. ",
       {"KOI8-R", "CP866", "ISO-8859-5", "CP1251", "UTF-32LE", "UTF-32BE"}},
      {"Χθες το βράδυ περπατήσαμε στην παλιά πόλη. Άλλοτε μιλούσαμε για το μέλλον. ",
       {"CP1253", "ISO-8859-7"}},
      {"Včera večer jsme se dlouho procházeli starým městem a těšili se, že přijde jaro. ",
       {"CP1250", "ISO-8859-2"}},
      {"Dün akşam eski şehirde uzun süre yürüdük ve yaşadığımız günleri konuştuk. ",
       {"CP1254", "ISO-8859-9"}},
      {"Vakar ilgai vaikščiojome po senamiestį ir kalbėjome apie ateitį, žmones bei jų darbą. ",
       {"CP1257", "ISO-8859-13", "ISO-8859-4"}},
      {"Hier soir, nous avons marché près de la rivière, où le cœur était à la fête. ",
       {"CP1252", "ISO-8859-15"}},
      {"אתמול בערב טיילנו בעיר העתיקה ודיברנו על העתיד. ", {"CP1255", "ISO-8859-8"}},
      {"مشينا مساء أمس في المدينة القديمة وتحدثنا عن المستقبل. ", {"CP1256", "ISO-8859-6"}},
      {"เมื่อวานตอนเย็นเราเดินเล่นในเมืองเก่าและคุยกันเรื่องอนาคต ", {"TIS-620"}},
      {"昨日の夜、私たちは古い町を長く歩いて、未来について話しました。", {"SHIFT_JIS", "EUC-JP"}},
      {"어제 저녁 우리는 오래된 도시를 걸으며 미래에 대해 이야기했다. ", {"EUC-KR"}},
      {"昨天晚上我們在老城裡走了很久，說到了將來的事。", {"BIG5", "GBK"}},
      {"昨天晚上我们在老城里走了很久，说到了将来的事，价格是£5。", {"GB18030"}}};
  for (const auto& [sentence, encodings] : cases) {
    std::string text;
    while (text.size() < 2000) text += sentence + "\n";
    for (const char* encoding : encodings) {
      const std::string saved = samples::saved_as(encoding, text);
      const Content kind = kind_of_text(saved);
      EXPECT_TRUE(is_text(kind) && kind != Content::kText &&
                  as_text(text::to_utf8(as_bytes(saved), kind)) == text)
          << encoding << " as " << static_cast<int>(kind);
    }
  }
}

TEST(Content, StrayBytesAndPaddingLeaveTextText) {
  EXPECT_EQ(kind_of_text(samples::prose(3000) + "\0\xff"s + samples::prose(3000)), Content::kText);
  EXPECT_EQ(kind_of_text(samples::prose(3000) + std::string(10'000, '\0')), Content::kText);
}

TEST(Content, RandomBytesZerosAndTablesOfNumbersAreBinary) {
  EXPECT_EQ(kind_of_text(samples::random_bytes(500'000)), Content::kBinary);
  EXPECT_EQ(kind_of_text(std::string(5000, '\0')), Content::kBinary);
  Bytes table;
  for (std::uint32_t i = 0; i < 5000; ++i) append_fixed(table, i * 7);
  EXPECT_EQ(classify(table), Content::kBinary);
}

TEST(Content, AnExecutableIsKnownByItsMachine) {
  std::string elf = "\177ELF" + std::string(100, '\0');
  elf[18] = 62;
  EXPECT_EQ(kind_of_text(elf), Content::kX86Executable);
  elf[18] = '\xb7';
  EXPECT_EQ(kind_of_text(elf), Content::kArm64Executable);
}

}  // namespace
}  // namespace ssmar::codec
