import pytest

from tests.catalogue import content, put

SCRIPT = "<script>alert(1)</script><img src=x>\"'"


@pytest.fixture
def numbers(db):
    def vase(n):
        return content(
            link=f"https://example.org/{n}",
            images=[f"https://example.org/{n}.jpg"] * (n % 2),
            themes=["器物:陶瓷"],
            years=(1700 + n, 1700 + n),
            title=[("品名", f"青花瓷瓶{n}")],
            subject=f"瓷器、紋飾{n % 12}",
            creator="景德鎮",
            description="釉色瑩潤。",
        )

    records = {f"V{n}": vase(n) for n in range(25)}
    records["jade"] = content(title="白玉璧", subject="玉器", creator="佚名", themes=["器物:玉器"])
    records["script"] = content(
        link=f"https://example.org/{SCRIPT}",
        themes=[f"器物:{SCRIPT}"],
        **dict.fromkeys(("title", "subject", "creator", "description"), ((SCRIPT, SCRIPT))),
    )
    records["gone"] = content(title="撤下之物")
    numbers = put(records)
    put({"gone": None})
    return numbers


@pytest.fixture
def public_paths(numbers):
    return [
        *("/", "/projects/museum/", "/data/", "/search", "/search?q=青花&view=grid"),
        *(
            "/search?q=alert&subject=script",
            "/search?q=alert",
            "/search?q=瓷青",
            "/search?q=無此物",
        ),
        *("/search?theme=器物&year_from=1700&page=2", "/search?page=50000"),
        *("/search/advanced", "/search/facets/subject", "/search/facets/theme", "/item/0/"),
        *(f"/item/{numbers[key]}/?q=青花" for key in ("V1", "jade", "script", "gone")),
    ]
