import io

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from dogbone.attachments.models import Attachment
from dogbone.attachments.pictures import redrawn
from dogbone.attachments.services import attach, find_subject
from dogbone.errors import InputError
from dogbone.projects.models import Role
from dogbone.projects.tokens import create_token
from dogbone.records.mending import remove_series
from dogbone.records.models import Specimen
from dogbone.records.services import remove_tests
from tests.platform.samples import make_series, picture


@pytest.fixture
def bars(project):
    tests = [{"strength": 500.0 + n, "survived": False, "specimen": f"B{n}"} for n in range(3)]
    return make_series(project, "strength", tests, "Bars")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("page.html", b"<script>alert(1)</script>"),
        ("drawing.svg", b'<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>'),
        ("photo.png", picture() + b"<script>alert(1)</script>"),
        ("broken.png", picture()[:60]),
    ],
)
def test_a_file_comes_back_whole_and_never_as_a_page(bars, engineer, client, name, content):
    client.post(f"/series/{bars.pk}/attach/", {"file": SimpleUploadedFile(name, content, "text/html")})
    kept = Attachment.objects.get()
    response = client.get(kept.get_absolute_url())
    assert response.content == content
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment")
    assert response["X-Content-Type-Options"] == "nosniff"
    shown = client.get(f"/attachments/{kept.pk}.jpg")
    assert shown.status_code == (200 if name == "photo.png" else 404)
    assert b"alert(1)" not in shown.content


def test_limits_are_named(bars):
    with pytest.raises(InputError, match="64 million pixels"):
        attach(bars, "wide.png", picture((9000, 9000), mode="1", colour=1))
    with pytest.raises(InputError, match="50 MB"):
        attach(bars, "raw.bin", bytes(50 * 2**20 + 1))
    with pytest.raises(InputError, match="empty"):
        attach(bars, "raw.bin", b"")
    assert not Attachment.objects.exists()


def test_photos_stand_upright_and_sixteen_bits_keep_their_shades():
    turned = Image.Exif()
    turned[0x0112] = 6
    assert Image.open(io.BytesIO(redrawn(picture((4000, 2000), "JPEG", exif=turned)))).size == (800, 1600)
    out = io.BytesIO()
    Image.fromarray(np.tile(np.linspace(1000, 60000, 200).astype(np.uint16), (50, 1))).save(out, "TIFF")
    shades = np.asarray(Image.open(io.BytesIO(redrawn(out.getvalue()))))[25, :, 0]
    assert shades[[0, 100, 199]] == pytest.approx([0, 128, 255], abs=4)


def test_the_command_attaches_once_to_what_it_names(bars, dogbone, tmp_path):
    (path := tmp_path / "破面.png").write_bytes(picture())
    common = ["attach", path, "--project", "Wing", "--series", "Bars"]
    for more in ([], ["--specimen", "B1"], ["--specimen", "B1"], ["--test", "3"]):
        dogbone(*common, *more)
    assert [str(each.subject) for each in Attachment.objects.of(bars)] == ["Bars", "B1", "Bars, test 3"]
    assert [Attachment.objects.of(test).count() for test in bars.tests] == [0, 1, 1]
    assert "B0, B1, B2" in dogbone(*common, "--specimen", "X", status=2).err


def test_the_api_attaches_lists_and_removes(bars, member, client):
    def as_user(user):
        return {"headers": {"Authorization": f"Bearer {create_token(user, 'test')}"}}

    owner, other = (as_user(member(Role.TECHNICIAN, name)) for name in "ab")
    address = f"/api/v1/series/{bars.pk}/attachments"
    made = client.post(address, {"file": SimpleUploadedFile("a.dat", b"1"), "specimen": "B2"}, **owner).json()
    assert (made["specimen"], made["size"]) == ("B2", 1)
    assert client.get(address, **other).json()["items"] == [made]
    assert client.delete(f"/api/v1/attachments/{made['id']}", **other).status_code == 403
    assert client.delete(f"/api/v1/attachments/{made['id']}", **owner).status_code == 204


def test_undoing_an_import_loses_no_file(bars, engineer, client):
    for subject in (bars, find_subject(bars, "B1"), find_subject(bars, test=1)):
        attach(subject, "raw.dat", b"1")
    remove_tests(bars, [test.pk for test in bars.tests], None, "undo")
    remove_series(bars, None, "undo")
    assert Specimen.objects.get().identifier == "B1"
    assert client.get(f"/projects/{bars.project_id}/attachments/").text.count(">raw.dat<") == 3
