//! Columns' names in other languages, among them those that YouTube Studio writes in the user's language.

/// Each English name of `names.rs` or `layouts.rs`, with its translations, which are written without spaces or marks.
pub const TRANSLATIONS: [(&str, &str); 16] = [
    (
        "content",
        "videos inhalt inhalte contenido conteúdo contenu contenuti inhoud treść treści film içerik konten nộidung \
         контент видео відео コンテンツ 動画 콘텐츠 동영상 内容 內容 视频 影片 เนื้อหา วิดีโอ المحتوى الفيديو कॉन्टेंट वीडियो",
    ),
    (
        "videotitle",
        "videotitel títulodelvídeo títulodovídeo titredelavidéo titolovideo titolodelvideo tytułfilmu videobaşlığı \
         judulvideo tiêuđềvideo названиевидео назвавідео 動画のタイトル 動画タイトル 동영상제목 영상제목 视频标题 影片標題 ชื่อวิดีโอ \
         عنوانالفيديو वीडियोकाशीर्षक वीडियोकाटाइटल",
    ),
    (
        "videopublishtime",
        "veröffentlichungszeitpunktdesvideos horadepublicacióndelvídeo tiempodepublicacióndelvideo \
         horáriodepublicaçãodovídeo heuredepublicationdelavidéo datedepublicationdelavidéo oradipubblicazionevideo oradipubblicazionedelvideo \
         publicatietijdvideo czaspublikacjifilmu godzinapublikacjifilmu videonunyayınlanmazamanı videoyayınlanmazamanı \
         waktupublikasivideo thờigianxuấtbảnvideo времяпубликациивидео часпублікаціївідео 動画公開時刻 동영상게시시간 视频发布时间 \
         影片發布時間 影片發佈時間 เวลาเผยแพร่วิดีโอ وقتنشرالفيديو",
    ),
    (
        "watchtimehours",
        "wiedergabezeitstunden tiempodevisualizaciónhoras tiempodereproducciónhoras tempodeexibiçãohoras \
         duréedevisionnageheures tempodivisualizzazioneore kijktijduur kijktijduren czasoglądaniagodziny izlenmesüresisaat \
         waktutontonjam thờigianxemgiờ времяпросмотрачасы часпереглядугодини 総再生時間単位時間 시청시간단위시간 观看时长小时 \
         觀看時間小時 เวลาในการรับชมชั่วโมง وقتالمشاهدةبالساعات",
    ),
    ("time", "uhrzeit hora heure ora tijd godzina saat время 時刻"),
    ("day", "datum fecha data tarih tanggal ngày дата 日付 날짜 日期 วันที่ التاريخ तारीख"),
    (
        "duration",
        "dauer duración duração durée durata duur czastrwania süre durasi thờilượng продолжительность длительность 長さ 길이 时长 時長",
    ),
    (
        "views",
        "aufrufe visualizaciones vistas reproducciones visualizações vues visualizzazioni weergaven wyświetlenia \
         görüntüleme görüntülenme izlenme izlenmesayısı penayangan ditonton lượtxem sốlượtxem просмотры просмотров \
         количествопросмотров перегляди 視聴回数 再生回数 再生数 조회수 观看次数 觀看次數 播放量 播放次数 การดู ยอดวิว المشاهدات \
         عددالمشاهدات व्यू",
    ),
    (
        "title",
        "titel título titre titolo tytuł başlık judul tiêuđề название заголовок назва タイトル 제목 标题 標題 العنوان शीर्षक",
    ),
    (
        "likes",
        "gefälltmir megusta curtidas gostei marcaçõesgostei jaime mipiace polubienia beğeni beğenisayısı suka lượtthích лайки \
         отметкинравится 高評価 高評価数 いいね数 좋아요 좋아요수 点赞数 喜歡次數 الإعجابات",
    ),
    (
        "comments",
        "kommentare comentarios commentaires commenti reacties komentarze yorumsayısı bìnhluận комментарии コメント数 \
         댓글수 评论数 留言數 التعليقات",
    ),
    (
        "channel",
        "kanal kanalname canal nombredelcanal nomedocanal chaîne canale kanaal kanał kanaladı saluran kênh канал \
         названиеканала チャンネル チャンネル名 채널 채널명 채널이름 频道 頻道 频道名称 頻道名稱 ช่อง القناة चैनल",
    ),
    (
        "subscribers",
        "abonnenten suscriptores inscritos abonnés iscritti abonnees subskrybenci abone abonesayısı sốngườiđăngký \
         подписчики підписники 登録者数 チャンネル登録者 チャンネル登録者数 구독자 구독자수 订阅人数 訂閱人數 ผู้ติดตาม المشتركون",
    ),
    (
        "publishedat",
        "veröffentlicht veröffentlichungsdatum fechadepublicación fechapublicación datadepublicação datapublicação \
         datedepublication datadipubblicazione datapublikacji yayıntarihi датапубликации 公開日 公開日時 投稿日 投稿日時 게시일 \
         업로드일 업로드날짜 发布时间 发布日期 發布時間 發布日期",
    ),
    (
        "observedat",
        "abrufdatum fechadeextracción datadacoleta datacoleta датасбора 取得日 取得日時 수집일 수집일시 采集时间",
    ),
    (
        "description",
        "beschreibung descripción descrição descrizione beschrijving opis açıklama deskripsi описание 概要 説明 설명 描述",
    ),
];
