import Control.Exception
import Control.Monad
import Data.Char (isSpace, toLower)
import Data.IORef
import Data.List (dropWhileEnd, intercalate)
import Demo (withTree)
import System.Directory (createDirectoryIfMissing)
import System.FilePath ((</>))

newtype UnsafeName = UnsafeName String deriving Show
instance Exception UnsafeName

type Downloads = IO [String]

-- Converted is a Monoid with no further code: a list is one, so
-- is an IO action that returns one, and so is a pair of Monoids.
type Converted = ([String], Downloads)

download :: Fetch -> FilePath -> String -> String -> Downloads
download fetch folder url name = do
  when (name `elem` ["", ".", ".."] || any (`elem` "/\\") name) $
    throwIO (UnsafeName (show name ++ " is not a plain file name"))
  createDirectoryIfMissing True folder
  fetch (url ++ "/" ++ name) >>= writeFile (folder </> name)
  pure [name]

fields :: Fetch -> FilePath -> Element -> Converted
fields fetch folder (Element name attributes text _)
  | name == "product" = ([get "uid", get "code"], mempty)
  | name `elem` ["name", "annotation", "text"] =
      ([trim text], mempty)
  | name `elem` ["category", "manufacturer"] =
      ([get "uid", get "name"], mempty)
  | name /= "file" || map toLower (get "type") /= "full" = mempty
  | otherwise =
      ( [get "file"]
      , download fetch folder (get "folderUrl") (get "file") )
  where
    get key = maybe "" trim (lookup key attributes)

convert :: Fetch -> FilePath -> Element -> Converted
convert fetch folder = foldMap (fields fetch folder) . descendants

printRows :: Fetch -> FilePath -> IO [Downloads]
printRows fetch folder = do
  let converted = map (convert fetch folder) products
  mapM_ (putStrLn . csv . fst) converted
  pure (map snd converted)

saveImages :: Downloads -> IO ()
saveImages downloads =
  (downloads >>= putStrLn . ("saved " ++) . unwords)
    `catch` \(UnsafeName message) -> putStrLn message

demo :: IO ()
demo = withTree [] $ do
  requests <- newIORef []
  let fetch url =
        ("picture at " ++ url) <$ modifyIORef requests (++ [url])
  pending <- printRows fetch "images"
  readIORef requests >>= putStrLn . ("requests so far: " ++) . show
  mapM_ saveImages pending
  readIORef requests >>= putStrLn . ("requests now: " ++) . show

-- Set-up
-- Small stand-ins for HTTP, XML and CSV libraries.
type Fetch = String -> IO String

data Element = Element String [(String, String)] String [Element]

descendants :: Element -> [Element]
descendants element@(Element _ _ _ children) =
  element : concatMap descendants children

trim :: String -> String
trim = dropWhileEnd isSpace . dropWhile isSpace

csv :: [String] -> String
csv = intercalate "," . map quote
  where
    quote field
      | any (`elem` ",\"\r\n") field = "\"" ++ concatMap double field ++ "\""
      | otherwise = field
    double c = if c == '"' then [c, c] else [c]

products :: [Element]
products =
  [ item "1" "K-10"
      [ text "name" " Kettle ", text "annotation" "Small, quick"
      , named "category" "7" "Kitchen"
      , file "preview" "kettle-small.jpg", file "full" "kettle.jpg" ]
  , item "2" "L-20"
      [ text "name" "Lamp", text "text" "A 12\" shade"
      , named "manufacturer" "3" "Brass & Glass", file "FULL" "lamp.jpg" ]
  , item "3" "M-30" [text "name" "Mat", file "full" "../mat.jpg"]
  ]
  where
    item uid code = Element "product" [("uid", uid), ("code", code)] ""
    text tag content = Element tag [] content []
    named tag uid name = Element tag [("uid", uid), ("name", name)] "" []
    file kind name =
      Element "file" [("type", kind), ("file", name), ("folderUrl", "/img")] "" []

main :: IO ()
main = demo
