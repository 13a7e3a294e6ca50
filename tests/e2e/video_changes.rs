use crate::harness::{User, id};

#[test]
fn each_change_is_listed_with_its_speeds_and_a_missing_or_reordered_value_is_none() {
    let days = [
        (1, 0, "Old", "a|b", "Music", "One"),
        (2, 240, "Old", "b|a", "", ""),
        (3, 480, "New", "a|b", "Music", "One"),
        (4, 2880, "", "a|c", "Comedy", "Two"),
        (5, 2880, "New", "", "Comedy", "Two"),
    ];
    let rows = days.map(|(day, views, title, tags, category, description)| {
        format!("{},2024-06-0{day},{views},{title},{tags},{category},{description}\n", id('a'))
    });
    let user = User::new();
    let table = "video_id,observed_at,views,title,tags,category,description\n".to_owned() + &rows.concat();
    user.replay(&[user.write("US.csv", &table), user.write("GB.csv", &table)]);
    let changes = "select at::date, field, old_value, new_value, views_per_hour_before, views_per_hour_after \
        from video_changes order by at, field";
    assert_eq!(
        user.sql(changes),
        "2024-06-03|title|Old|New|10|100\n2024-06-04|category|Music|Comedy|100|0\n\
         2024-06-04|description|One|Two|100|0\n2024-06-04|tags|a, b|a, c|100|0"
    );
}
