//! The page does not mislead: it finds what is there, and says what it leaves out and why.

use nix::sys::signal::Signal;
use serde_json::json;

use crate::harness::browser::Browser;
use crate::harness::{Running, User, get, http};
use crate::page::LOADED;
use crate::rising::{news, ordinary_day, story, upload};

/// A user's files, loaded and open in a browser.
pub struct Visit {
    pub browser: Browser,
    pub url: String,
    pub server: Running,
    pub user: User,
}

impl Visit {
    pub fn of(files: &[(&str, String)]) -> Self {
        Self::by(User::new(), files)
    }

    pub fn by(user: User, files: &[(&str, String)]) -> Self {
        user.replay(&Vec::from_iter(files.iter().map(|(name, content)| user.write(name, content))));
        let mut server = user.start(&["serve", "--listen", "127.0.0.1:0"]);
        Self { browser: Browser::start(), url: server.await_log("the page is at "), server, user }
    }

    /// A panel that is folded away has no text on the screen, so this looks at all of them.
    pub fn open(&self, query: &str) {
        self.browser.open(&format!("{}?{query}", self.url));
        self.browser.await_true(&format!("{LOADED} && !all('main')[0].textContent.includes('Loading…')"));
    }

    /// All that is on the screen in a panel, with its heading and its footer.
    pub fn panel(&self, title: &str) -> String {
        let text = format!("all('section:not([hidden]):has(> [aria-label={title:?}])')[0]?.innerText ?? ''");
        self.browser.eval(&text).as_str().unwrap().to_owned()
    }

    #[track_caller]
    pub fn shows(&self, title: &str, text: &str) {
        crate::harness::wait_until(&format!("{title} shows {text}"), || self.panel(title).contains(text));
    }

    /// The names in a chart's legend.
    pub fn curves(&self, title: &str) -> serde_json::Value {
        self.browser.eval(&format!("all('[aria-label={title:?}]')[0].data?.map(trace => trace.name)"))
    }

    pub fn end(self) {
        assert_eq!(self.browser.complaints(), Vec::<serde_json::Value>::new());
        self.server.signal(Signal::SIGINT).succeeded();
    }
}

fn channel_id(letter: char) -> String {
    format!("UC{}", letter.to_string().repeat(22))
}

/// Two channels are called Twin, and one has a comma in its name.
fn channels() -> [(&'static str, String); 2] {
    let named = [('a', "Twin", 900), ('b', "Twin", 50), ('c', "\"Tyler, The Creator\"", 70), ('d', "Mr Beast", 60)];
    let (mut counts, mut videos) = ("channel_id,channel,date,subscribers,views\n".to_owned(), String::new());
    for (letter, name, size) in named {
        counts.extend(
            [1, 2].map(|day| format!("{},{name},2024-06-0{day},{},{}\n", channel_id(letter), size + day, size * day)),
        );
        videos += &format!(
            "{},2024-06-02,{},{name},Upload of {letter},{size}\n",
            crate::harness::id(letter),
            channel_id(letter)
        );
    }
    [("channels.csv", counts), ("videos.csv", format!("video_id,date,channel_id,channel,title,views\n{videos}"))]
}

#[test]
fn the_find_box_finds_what_search_finds_and_topics_of_any_region_and_channels_by_address() {
    let titles = [
        "Trailer 2: GTA VI",
        "It's 10,000 years—ÜBER café 🎮 time",
        "ゲーム実況します",
        "เพลงใหม่ล่าสุด",
        "नई फिल्म का ट्रेलर",
        "Новый трейлер",
    ];
    let uploads = titles.iter().zip(0..).map(|(title, number)| format!("{}\n", upload(3, 30, number, title)));
    let visit = Visit::of(&[[("news.jsonl", news() + &String::from_iter(uploads))].as_slice(), &channels()].concat());
    for words in [
        "gta trailer",
        "\"gta vi\" 2",
        "10,000 über",
        "it's café!",
        "time 🎮",
        "実況 ゲーム",
        "ใหม่",
        "ट्रेलर नई",
        "ТРЕЙЛЕР",
        "sky velara",
    ] {
        let search = visit.user.run(&["search", words, "--format", "csv"]).succeeded().stdout;
        let expected = Vec::from_iter(search.lines().skip(1).map(|row| &row[..11]));
        visit.open(&format!("page=find&var-q={words}"));
        let found =
            visit.browser.eval("all('[aria-label=\"Videos found\"] a[href*=video]').map(a => a.href.slice(-11))");
        assert!(!expected.is_empty() && found == json!(expected), "{words}: {found} and {expected:?}");
    }
    visit.open("page=find&var-q=\"vi gta\"");
    assert_eq!(visit.panel("Videos found"), "");
    visit.open("page=find&var-q=velara comet");
    visit.shows("Topics found", "US");
    for (typed, name) in [
        ("https://www.youtube.com/@MrBeast", "Mr Beast"),
        (&format!("youtube.com/channel/{}", channel_id('c')), "Tyler"),
    ] {
        visit.open(&format!("page=find&var-q={typed}"));
        visit.shows("Channels found", name);
        visit.open(&format!("page=channel&var-channel={typed}"));
        visit.shows("Channel", name);
    }
    visit.open("page=find&var-q=zzqqxx");
    assert_eq!(visit.browser.eval("all('.panel:not([hidden])').length"), 0);
    visit.end();
}

#[test]
fn channels_go_by_their_keys_and_a_name_that_is_unknown_is_said() {
    let visit = Visit::of(&channels());
    visit.open("page=video&var-video=https://www.youtube.com/watch?v=bbbbbbbbbbb");
    visit.browser.press("[aria-label=Video] a[href*=channel]", "\u{e007}");
    visit.shows("Latest uploads", "Upload of b");
    visit.browser.press("input[name=var-beside]", "nobody, Tyler, The Creator, twin\u{e007}");
    visit.shows("Channel", "nobody");
    let twins = ['a', 'b'].map(|letter| format!("Twin ({})", channel_id(letter)));
    crate::harness::wait_until("three curves are drawn", || {
        let mut curves: Vec<String> = serde_json::from_value(visit.curves("Subscribers")).unwrap();
        curves.sort();
        curves == [&twins[0], &twins[1], "Tyler, The Creator"]
    });
    assert!(!visit.panel("Channel").contains("Tyler"), "only the unknown name is listed");
    visit.end();
}

#[test]
fn the_address_holds_what_is_shown_and_an_empty_panel_has_the_true_reason() {
    let mut korean = upload(14, 0, 2, "A cat");
    (korean["country"], korean["category"]) = (json!("KR"), json!("Pets & Animals"));
    let visit = Visit::of(&[("news.jsonl", format!("{}{korean}\n", news()))]);
    let address = || visit.browser.eval("decodeURIComponent(location.search)").as_str().unwrap().to_owned();

    visit.open("page=rising");
    assert!(address().contains("var-day=2024-06-15"), "{}", address());
    visit.browser.press("select[name=var-region]", "KR");
    visit.shows("Rising topics", "Nothing rises on this day");
    visit.shows("Local hits", "A cat");
    assert!(address().contains("var-region=KR&var-day=2024-06-15"), "{}", address());

    visit.open("page=trending&var-region=jp&var-category=Gardening");
    assert!(address().ends_with("var-region=JP&var-category=All"), "{}", address());
    assert_eq!(
        visit.browser.eval("all('.remarks')[0].innerText"),
        "Category has no choice “Gardening”, so this shows All."
    );
    visit.open("page=trending&var-region=JP&var-category=Pets %26 Animals");
    visit.shows("Trending now", "Pets & Animals.");
    visit.open("page=time&from=2024-06-10&to=2024-06-01");
    visit.shows("Uploads a day", "From is later than its To");
    visit.shows("Sources", "ignores the period");
    visit.open("page=words&var-category=Gaming");
    visit.shows("Languages", "ignores the category");
    assert!(!visit.panel("Tags").contains("ignores"));
    visit.open("page=video&var-video=nosuchvideo");
    assert_eq!(
        visit.browser.eval("all('.folded p').map(p => p.innerText)"),
        json!(["Video: No video has this id. Pick one from any table."])
    );

    // A wall screen asks for the latest day, and follows it.
    visit.open("page=rising&var-day=latest");
    visit.shows("About this day", "2024-06-15");
    let later = ordinary_day(16) + &story(16).replace("Comet Velara", "Harbour Regatta");
    visit.user.replay(&[visit.user.write("later.jsonl", later)]);
    visit.shows("Rising topics", "harbour regatta");
    visit.end();
}

#[test]
fn a_list_says_where_it_is_cut_and_sorting_and_the_csv_take_in_all_of_it() {
    let row = |number: u32| {
        format!("video{number:06},2025-01-01,{},Ann,Part {number},{}\n", 1_700_000_000 + 3600 * number, 1000 - number)
    };
    let uploads = "video_id,date,published_at,channel,title,views\n".to_owned() + &String::from_iter((0..250).map(row));
    let visit = Visit::of(&[("uploads.csv", uploads)]);
    visit.open("page=channel&var-channel=Ann");
    visit.shows("Latest uploads", "The first 100. There are more");
    assert!(!visit.panel("Latest uploads").contains("Part 0\t"));
    let csv = visit.browser.eval("all('a[download=\"Latest uploads.csv\"]')[0].href");
    assert_eq!(get(csv.as_str().unwrap()).lines().count(), 251);
    visit.browser.press("[aria-label='Latest uploads'] th.number button", "\u{e007}");
    visit.shows("Latest uploads", "The first 100 of 250");
    assert_eq!(visit.browser.eval("all('[aria-label=\"Latest uploads\"] td.long')[0].innerText"), "Part 0");

    visit.open("page=search&text=part");
    visit.shows("Videos", "250 found. These are the first 200");
    visit.end();
}

#[test]
fn a_costly_pattern_holds_up_nothing_else_and_gives_no_download_that_is_not_whole() {
    let links = |from: u32| String::from_iter((0..100).map(|to| format!("video{from:06} video{to:06}\n")));
    let visit = Visit::of(&[("links_2024-06-03.txt", String::from_iter((0..100).map(links)))]);
    visit.open("page=patterns&pattern=(a)->(b)");
    visit.shows("Matches", "9,900 found");
    visit.open("page=patterns&pattern=(a)->(b)->(c)");
    visit.shows("Matches", "970,200 found");
    visit.browser.press("a[download]", "\u{e007}");
    visit.shows("Matches", "There is no CSV: there are more than 100,000 rows");

    // It has billions of matches, none of which passes the condition.
    let endless = "api/pattern?pattern=(a)->(b)->(c)->(d)->(e)&where=a.views > 1 or e.views > 1&download";
    std::thread::scope(|scope| {
        let ask = || {
            let request = http().get(format!("{}{endless}", visit.url)).timeout(std::time::Duration::from_secs(30));
            request.send().and_then(|answer| Ok((answer.status(), answer.text()?)))
        };
        let downloads = [(); 4].map(|()| scope.spawn(ask));
        visit.open("page=network");
        assert!(downloads.iter().all(|download| !download.is_finished()), "the page has waited for a pattern");
        let answers: Vec<_> = downloads.into_iter().filter_map(|download| download.join().unwrap().ok()).collect();
        assert!(!answers.is_empty());
        for (status, text) in answers {
            assert!(status == 422 && text.contains("there may be more"));
        }
    });
    visit.server.signal(Signal::SIGINT).succeeded();
}

#[test]
fn a_curve_breaks_between_years_that_have_no_data() {
    let visit = Visit::of(&[(
        "both.jsonl",
        news() + &news().replace("2024-", "2017-").replace("\"v0", "\"w0").replace("\"v1", "\"w1"),
    )]);
    visit.open("page=tag&var-tag=garden");
    let gaps = "all('[aria-label=\"Channels that used it\"]')[0].data[0].y.filter(share => share === null).length";
    assert_eq!(visit.browser.eval(gaps), 1);
    visit.end();
}
