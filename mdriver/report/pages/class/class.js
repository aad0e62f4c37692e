/* global element, barChart, scatterChart */
/* exported main */

const studentColumns = [
    {title: "Name", value: row => row.name, link: row => row.file ? ["feedback", `${row.file}.txt`] : []},
    {title: "Student", value: row => row.student},
    {title: "Source", value: row => row.source.slice(-1).join(""), link: row => row.source},
    {title: "Score", value: row => row.score, decimals: 2},
    {title: "Status", value: row => row.status},
    {title: "Valid traces", value: row => row.valid, decimals: 0},
    {title: "Util %", value: row => row.util === null ? null : 100 * row.util, decimals: 1},
    {title: "Kops", value: row => row.kops, decimals: 0},
    {title: "Gained by tuning", value: row => row.tuned, decimals: 1},
    {title: "Late", value: row => row.late ? "late" : ""},
    {title: "Faults", value: row => row.faults.join(", ")},
    {title: "To do", value: row => row.to_do},
    {title: "Notes", value: row => row.notes},
];

function studentCell(row, column) {
    const value = column.value(row);
    if ("decimals" in column)
        return element("td", {class: "number"}, value === null ? "" : value.toFixed(column.decimals));
    const href = "link" in column ? column.link(row).map(encodeURIComponent).join("/") : "";
    return element("td", {}, href === "" ? value : element("a", {href}, value));
}

function studentRow(row) {
    const kind = row.to_do !== "" ? "to-do" : row.replaced ? "faint" : "";
    return element("tr", {class: kind}, ...studentColumns.map(column => studentCell(row, column)));
}

/** The order that the page opens in: those who need a person, then the others, each by name. */
const toDoFirst = {value: row => (row.to_do === "" ? "b " : "a ") + row.name};

function showStudents(students, sortedBy, direction) {
    const key = row => sortedBy.value(row) === null ? -1 : sortedBy.value(row);
    const order = (left, right) => "decimals" in sortedBy ? left - right : left.localeCompare(right);
    const sorted = [...students].sort((left, right) => direction * order(key(left), key(right)));
    const headings = studentColumns.map(column => {
        const button = element("button", {}, column.title);
        button.onclick = () => showStudents(students, column, column === sortedBy ? -direction : 1);
        const sort = column !== sortedBy ? "none" : direction > 0 ? "ascending" : "descending";
        return element("th", {class: "decimals" in column ? "number" : "", "aria-sort": sort}, button);
    });
    const table = document.getElementById("students");
    table.replaceChildren(element("tr", {}, ...headings), ...sorted.map(studentRow));
}

function showFaults(students) {
    const counts = new Map();
    for (const row of students)
        for (const fault of row.status === "graded" ? row.faults : [row.status])
            counts.set(fault, (counts.get(fault) || 0) + 1);
    const rows = [...counts].sort((left, right) => right[1] - left[1]).slice(0, 10).map(([fault, count]) =>
        element("tr", {}, element("td", {}, fault), element("td", {class: "number"}, `${count}`)));
    document.getElementById("faults").append(...rows.length > 0 ? rows : [element("caption", {}, "None")]);
}

function main({most, students}) {
    const counted = students.filter(row => !row.replaced);
    const waiting = students.filter(row => row.to_do !== "").length;
    const scores = counted.map(row => row.score).filter(score => score !== null).sort((a, b) => a - b);
    const median = (scores[(scores.length - 1) >> 1] + scores[scores.length >> 1]) / 2;
    document.getElementById("summary").textContent = `${counted.length} rows, ${scores.length} with a score.`
        + (scores.length > 0 ? ` The median is ${median.toFixed(1)} of ${most}.` : "");
    const needs = document.getElementById("needs");
    needs.textContent = waiting === 0 ? "No row needs a person."
        : waiting === 1 ? "1 row needs a person, and comes first."
        : `${waiting} rows need a person, and come first.`;
    needs.className = waiting === 0 ? "" : "to-do";
    const bins = new Array(10).fill(0);
    for (const score of scores)
        bins[Math.min(9, Math.floor(10 * score / (most || 1)))]++;
    document.getElementById("scores").append(barChart(bins, most, "score", "students"));
    document.getElementById("trade").append(scatterChart(counted.filter(row => row.kops && row.util)
        .map(({name, util, kops}) => ({name, util, kops}))));
    showFaults(counted);
    showStudents(students, toDoFirst, 1);
}
