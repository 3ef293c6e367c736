#include "widgets/dialogs/manual_window.h"

#include <QAbstractTextDocumentLayout>
#include <QGridLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QScrollBar>
#include <QShortcut>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>

namespace dl {
namespace {

constexpr int kPageWidth = 900;

/// Markdown says nothing of spacing or picture sizes, and Qt's own choices are cramped and too wide.
void typeset(QTextDocument& page) {
    for (QTextFrame* frame : page.rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) {
            QTextTableFormat format = table->format();
            format.setCellPadding(4);
            format.setCellSpacing(0);
            format.setBorderCollapse(true);
            table->setFormat(format);
        }
    }
    for (QTextBlock block = page.begin(); block.isValid(); block = block.next()) {
        QTextCursor cursor(block);
        if (QTextBlockFormat format = block.blockFormat(); format.headingLevel() > 0) {
            format.setTopMargin(16);
            format.setBottomMargin(6);
            cursor.setBlockFormat(format);
        }
        cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor);
        if (QTextImageFormat picture = cursor.charFormat().toImageFormat();
            picture.isValid() && !picture.name().startsWith("scaled:")) {
            const QImage image(":/docs/" + picture.name());
            picture.setName("scaled:" + picture.name());
            page.addResource(QTextDocument::ImageResource, picture.name(),
                             image.scaledToWidth(kPageWidth - 80, Qt::SmoothTransformation));
            cursor.setCharFormat(picture);
        }
    }
}

/// Qt's Markdown gives headings no anchors. Links name them in lower case, with hyphens between the words.
void scrollToHeading(QTextBrowser& browser, const QString& fragment) {
    for (QTextBlock block = browser.document()->begin(); block.isValid() && !fragment.isEmpty();
         block = block.next()) {
        const QString name =
            block.text()
                .toLower()
                .remove(QRegularExpression(R"([^\w -])", QRegularExpression::UseUnicodePropertiesOption))
                .replace(' ', '-');
        if (block.blockFormat().headingLevel() > 0 && name == fragment) {
            browser.setTextCursor(QTextCursor(block));
            browser.verticalScrollBar()->setValue(
                qRound(browser.document()->documentLayout()->blockBoundingRect(block).top()));
            return;
        }
    }
}

/// Qt lays a page out again after each cell that it reads, which takes seconds for a page of tables. So the
/// layout is off from the loading of a page until it is typeset.
class PageBrowser : public QTextBrowser {
public:
    QVariant loadResource(int type, const QUrl& name) override {
        if (type == QTextDocument::MarkdownResource) {
            document()->setLayoutEnabled(false);
        }
        return QTextBrowser::loadResource(type, name);
    }
};

} // namespace

ManualWindow::ManualWindow(QWidget* parent) : QWidget(parent, Qt::Window), browser_(new PageBrowser) {
    setObjectName("manual");
    setWindowTitle("DirectLoop manual");
    browser_->setOpenExternalLinks(true);
    browser_->document()->setDocumentMargin(14);
    auto* back = new QPushButton("&Back");
    auto* contents = new QPushButton("&Contents");
    back->setEnabled(false);
    auto* search = new QLineEdit;
    search->setPlaceholderText("Find on this page (Ctrl+F)");
    connect(search, &QLineEdit::returnPressed, this, [this, search] {
        if (!browser_->find(search->text())) {
            browser_->moveCursor(QTextCursor::Start);
            browser_->find(search->text());
        }
    });
    new QShortcut(QKeySequence::Find, this, search, qOverload<>(&QWidget::setFocus));
    for (const QKeySequence& key : {QKeySequence(Qt::Key_Escape), QKeySequence(Qt::CTRL | Qt::Key_W)}) {
        new QShortcut(key, this, this, &QWidget::close);
    }
    connect(back, &QPushButton::clicked, browser_, &QTextBrowser::backward);
    connect(contents, &QPushButton::clicked, browser_, &QTextBrowser::home);
    connect(browser_, &QTextBrowser::backwardAvailable, back, &QWidget::setEnabled);
    connect(browser_, &QTextBrowser::sourceChanged, this, [this](const QUrl& page) {
        typeset(*browser_->document());
        browser_->document()->setLayoutEnabled(true);
        scrollToHeading(*browser_, page.fragment());
    });
    browser_->setSource(QUrl("qrc:/contents.md"));

    auto* grid = new QGridLayout(this);
    grid->addWidget(back, 0, 0);
    grid->addWidget(contents, 0, 1);
    grid->addWidget(search, 0, 2);
    grid->addWidget(browser_, 1, 0, 1, 3);
    grid->setColumnStretch(2, 1);
    resize(kPageWidth, 640);
    browser_->setFocus();
}

void ManualWindow::turnTo(const QString& page) {
    browser_->setSource(QUrl("qrc:/docs/" + page));
}

} // namespace dl
