"""Which code page a few words are in.

General detectors need sentences; an annotation is often two characters. So each candidate is
judged by how ordinary its characters would be in an EEG department.
"""

import locale
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

_ORDINARY = frozenset(
    # Everyday characters: shared, then simplified, traditional and Japanese forms.
    "的一是不了在人有我他中大上下到以要就出也你生能而子那得自之年作里用道行所然家事成方多法如都同"
    "起看定天分好小部其些主理心本前但因只想日者意力把十民第此已工使情明性知全三点正外高由很最重物"
    "手向文体美相被二等新己身果加月合回特代内信表化老位次度常先通原立及比水名走各入口平打女四再安"
    "少才反受目量感接必件期直命山金指保至形便空展基非完光住即步每清今切吃持音王李林吴黄郭何宋朱"
    "这个们来为国说时会对着过发后种经么学现当没动面还进样开从实无与长机关问两间应头见产话给门儿东"
    "這個們來為國說時會對著過發後種經麼學現當沒動還進樣開從實無與長機關問兩間應頭見產話給門兒東點體"
    "张陈刘杨赵張陳劉楊趙吳黃内內気発対動間開頭"
    # The ward's.
    "眼睁睜闭閉眨睡眠醒觉覺覚清困嗜癫癲痫癇棘尖慢波快节節律放电電脑腦脳图圖极極导導联聯额額颞顳枕顶"
    "頂央区區侧側左右双雙両抽搐痉痙挛攣强強阵陣肌肉肢腿脚腳足臂面嘴唇舌咬吞咽嚥咳嗽哭笑叫喊翻坐站躺"
    "卧臥仰俯呼吸深换換气氣闪閃刺激诱誘试試验驗始结結束终終停止暂暫记記录錄録检檢検查査测測标標注註"
    "伪偽差干扰擾阻抗校准準患病医醫护護士师師药藥薬服射静靜异異疑似可临臨床状狀症态態识識失神丧喪"
    "按压壓钮鈕键鍵事类類型续續秒钟鐘讲講饭飯喝厕廁摇搖抖颤顫震痛晕暈吐汗备備确確认認号號序级級"
    "負荷賦活消灯導眼瞼睫低周波数徐鋭群紡錘纺锤期浅淺段落松鬆紧緊转轉移脱脫修复復複调調整视視频頻"
)
_ACCENTED = "À-ÖØ-öø-ÿŒœŠšŽž"
_WESTERN_SIGN = re.compile(
    r"µ(?=[VvSsAgl]\b|m\b|mol)|°(?=[CF]\b)|(?<=[\dNn ])[°º±½¼²³×€]|(?<![^ ])[–—§«»±](?= )"
    r"|(?<=[A-Za-z])[’´](?=[a-zé])|(?<![^ (])[“„‘¿¡«](?=[A-Za-z]{3})|(?<=[A-Za-z]{3})[”“’…»]"
)
_WESTERN_WORD = re.compile(f"[A-Za-z{_ACCENTED}]+")
_SAMPLE_BYTES = 20_000


def likeliest_code_page(pieces: Sequence[bytes]) -> str:
    sample = b"\n".join(pieces)[:_SAMPLE_BYTES]
    judges: dict[str, Callable[[str], float]] = {
        "cp1252": _western_score,
        "cp950": partial(_ideographic_score, "cp950", b"\xa4\x40", b"\xc6\x7e"),
        "gb18030": partial(_ideographic_score, "gb18030", b"\xb0\xa1", b"\xd7\xf9"),
        "cp932": partial(_ideographic_score, "cp932", b"\x88\x9f", b"\x98\x72"),
        "cp1251": _cyrillic_score,
    }
    # Files mostly come from the reader's own hospital, so its code page wins a tie.
    local = locale.getencoding().lower().replace("cp936", "gb18030")

    def score(code_page: str) -> float:
        text = sample.decode(code_page, "replace")
        foreign = sum(not character.isascii() for character in text)
        return judges[code_page](text) / max(foreign, 1) + 0.02 * (code_page == local)

    return max(judges, key=score)


def _western_score(text: str) -> float:
    score = 1.01 * len(_WESTERN_SIGN.findall(text))
    for word in _WESTERN_WORD.findall(text):
        accents = sum(not letter.isascii() for letter in word)
        if _has_usual_case(word) and (accents <= 0.67 * len(word) or word in "àèéåÀ"):
            score += accents * (0.9 if len(word) > 2 else 0.7)
    return score + 0.2 * sum("\xa0" <= character <= "\xff" for character in text) * (score == 0)


def _cyrillic_score(text: str) -> float:
    words = [word for word in re.findall(r"\w+", text) if re.fullmatch("[А-яЁё]+", word)]
    words = words if any(len(word) > 2 for word in words) else []
    return sum(len(w) * (0.55 if w.isupper() else 0.8) for w in words if _has_usual_case(w))


def _has_usual_case(word: str) -> bool:
    return word.islower() or word.isupper() or word.istitle()


def _ideographic_score(code_page: str, first: bytes, last: bytes, text: str) -> float:
    """`first` to `last` is the code page's own block of common characters."""
    score = 0.0
    for run in re.finditer(r"[^\0-\x7f]+", text):
        before, after = text[run.start() - 1 : run.start()], text[run.end() : run.end() + 1]
        inside_word = len(run[0]) == 1 and (before.islower() or after.islower())
        for character in run[0]:
            value = 0.0 if character == "\ufffd" else 0.15
            is_kana = code_page == "cp932" and "ぁ" <= character <= "ー"
            if is_kana or character in _ORDINARY or character in "、。，：；（）！？μ℃\u3000":
                value = 1.0
            else:
                with suppress(UnicodeEncodeError):
                    code = character.encode(code_page)
                    if first <= code <= last and (code_page != "gb18030" or code[1] > 0xA0):
                        value = 0.6
                    elif len(code) == 1 and "ｦ" <= character <= "ﾟ":
                        value = 0.4
            score += value / 2 if inside_word else value
    return score
